/** Holds back calls to listeners until the core is between steps, so that they see it settled and may call it back. */
export class CallbackQueue {
  readonly #deliveries: (() => void)[] = [];
  #holding = false;

  post(delivery: () => void): void {
    this.#deliveries.push(delivery);
    if (!this.#holding) this.after(() => {});
  }

  /** Does the work, and then delivers what it has posted, unless this is itself a part of such work. */
  after<Result>(work: () => Result): Result {
    if (this.#holding) return work();
    this.#holding = true;
    // Taking each from the front would cost quadratic time in a long queue.
    let delivered = 0;
    try {
      const result = work();
      while (delivered < this.#deliveries.length) this.#deliveries[delivered++]();
      return result;
    } finally {
      if (delivered > 0) this.#deliveries.splice(0, delivered);
      this.#holding = false;
    }
  }
}
