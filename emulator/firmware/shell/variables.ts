import { checkLimit } from './errors.ts';
import { SHELL_LIMITS } from './limits.ts';

/** Each variable counts as this many bytes more than its name and value, so that their number is limited too. */
const OVERHEAD_BYTES = 64;

const sizeOf = (name: string, value: string | undefined): number =>
  value === undefined ? 0 : name.length + value.length + OVERHEAD_BYTES;

/** The variables of one shell. */
export class Variables {
  readonly #values = new Map<string, { value: string; isExported: boolean }>();
  #bytes = 0;

  get bytes(): number {
    return this.#bytes;
  }

  get(name: string): string | undefined {
    return this.#values.get(name)?.value;
  }

  set(name: string, value: string, isExported = this.#values.get(name)?.isExported ?? false): void {
    const bytes = this.#bytes + sizeOf(name, value) - sizeOf(name, this.get(name));
    checkLimit(bytes, SHELL_LIMITS.argumentBytes, 'bytes of variables');
    this.#bytes = bytes;
    this.#values.set(name, { value, isExported });
  }

  unset(name: string): void {
    this.#bytes -= sizeOf(name, this.get(name));
    this.#values.delete(name);
  }

  /** Returns a function that puts a variable back as it is now. */
  checkpoint(name: string): () => void {
    const old = this.#values.get(name);
    return () => {
      this.unset(name);
      if (old) this.#values.set(name, old);
      this.#bytes += sizeOf(name, old?.value);
    };
  }

  entries(which: 'all' | 'exported'): [name: string, value: string][] {
    return [...this.#values]
      .filter(([, { isExported }]) => isExported || which === 'all')
      .map(([name, { value }]) => [name, value]);
  }

  copy(which: 'all' | 'exported'): Variables {
    const copy = new Variables();
    for (const [name, variable] of this.#values) {
      if (!variable.isExported && which === 'exported') continue;
      copy.#values.set(name, variable);
      copy.#bytes += sizeOf(name, variable.value);
    }
    return copy;
  }
}
