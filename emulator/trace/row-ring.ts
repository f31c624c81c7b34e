const CHUNK_ROWS = 256;

/**
 * The latest rows of a table, as bytes. As objects, each row would outlive several garbage collections and then die,
 * which makes the heap of a long run much larger.
 */
export class RowRing {
  readonly #rowBytes: number;
  readonly #mostRows: number;
  /** They are allocated as they are needed, and then used again and again. */
  readonly #chunks: Buffer[] = [];
  #added = 0;

  constructor(rowBytes: number, mostRows: number) {
    this.#rowBytes = rowBytes;
    this.#mostRows = mostRows;
  }

  get length(): number {
    return Math.min(this.#added, this.#mostRows);
  }

  add(row: Uint8Array): void {
    const { chunk, start } = this.#placeOf(this.#added++);
    chunk.set(row, start);
  }

  /** Gives the rows, oldest first. */
  *rows(): Generator<Buffer> {
    for (let number = this.#added - this.length; number < this.#added; number++) {
      const { chunk, start } = this.#placeOf(number);
      yield chunk.subarray(start, start + this.#rowBytes);
    }
  }

  #placeOf(number: number): { chunk: Buffer; start: number } {
    const slot = number % this.#mostRows;
    const index = Math.floor(slot / CHUNK_ROWS);
    this.#chunks[index] ??= Buffer.alloc(CHUNK_ROWS * this.#rowBytes);
    return { chunk: this.#chunks[index], start: (slot % CHUNK_ROWS) * this.#rowBytes };
  }
}
