import { type TransferListItem, Worker } from 'node:worker_threads';
import { bundledFile } from '../../scenarios/files/package-file.ts';

interface RunningWorker<Answer> {
  worker: Worker;
  /** The unanswered requests, oldest first, which is the order in which the answers arrive. */
  waiting: { resolve(answer: Answer): void; reject(error: Error): void }[];
}

/**
 * A worker thread that answers each message with one message, in order. It starts with the first request, and between
 * requests it does not keep the process alive.
 */
export class RequestThread<Request, Answer> {
  /** The data passed to the worker the next time that one starts. */
  workerData: unknown;
  readonly #file: string;
  readonly #name: string;
  #running: RunningWorker<Answer> | undefined;
  #closed = false;

  /** `file` names a bundle that build.mjs makes. `name` appears in errors, as in "The ... thread failed". */
  constructor(file: string, workerData: unknown, name: string) {
    this.#file = file;
    this.workerData = workerData;
    this.#name = name;
  }

  /** Rejects if the thread dies first; the next call then starts another. */
  async ask(request: Request, transfer: readonly TransferListItem[] = []): Promise<Answer> {
    if (this.#closed) throw new Error(`The ${this.#name} thread is closed.`);
    this.#running ??= this.#start();
    const { worker, waiting } = this.#running;
    worker.postMessage(request, transfer);
    worker.ref();
    return new Promise((resolve, reject) => waiting.push({ resolve, reject }));
  }

  /** Requests that are still under way reject. */
  async close(): Promise<void> {
    this.#closed = true;
    const running = this.#running;
    if (!running) return;
    this.#abandon(running, new Error(`The ${this.#name} thread was closed before it had answered.`));
    await running.worker.terminate();
  }

  #start(): RunningWorker<Answer> {
    // Some of the host's flags, such as --input-type, would stop a worker from starting.
    const worker = new Worker(bundledFile(this.#file), { workerData: this.workerData, execArgv: [] });
    const running: RunningWorker<Answer> = { worker, waiting: [] };
    worker.on('message', (answer: Answer) => {
      running.waiting.shift()?.resolve(answer);
      if (running === this.#running && running.waiting.length === 0) worker.unref();
    });
    worker.on('error', (cause) => {
      this.#abandon(running, new Error(`The ${this.#name} thread failed: ${cause.message}`, { cause }));
    });
    worker.on('exit', (code) => this.#abandon(running, new Error(`The ${this.#name} thread ended with code ${code}.`)));
    return running;
  }

  #abandon(running: RunningWorker<Answer>, error: Error): void {
    if (this.#running === running) this.#running = undefined;
    for (const { reject } of running.waiting.splice(0)) reject(error);
  }
}
