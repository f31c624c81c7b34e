/**
 * Defers calls to listeners until the simulation is between steps, so that they see a consistent state and may safely
 * call back into it.
 */
export class CallbackQueue {
  readonly #callbacks: (() => void)[] = [];
  #inBatch = false;

  post(callback: () => void): void {
    this.#callbacks.push(callback);
    if (!this.#inBatch) this.batch(() => {});
  }

  /** Runs `work`, and then the callbacks that it posted. A nested call leaves its callbacks to the outermost one. */
  batch<Result>(work: () => Result): Result {
    if (this.#inBatch) return work();
    this.#inBatch = true;
    // Use an index, because shifting each callback off the front would take quadratic time in a long queue.
    let called = 0;
    try {
      const result = work();
      while (called < this.#callbacks.length) this.#callbacks[called++]();
      return result;
    } finally {
      if (called > 0) this.#callbacks.splice(0, called);
      this.#inBatch = false;
    }
  }
}
