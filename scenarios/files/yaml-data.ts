import { type Alias, isAlias, isMap, isScalar, type ParsedNode, type Scalar, type YAMLMap, type YAMLSeq } from 'yaml';
import { printable } from '../support/text.ts';
import { MAX_TEXT_BYTES } from './text-file.ts';
import { type Fail, TOO_DEEP, TOO_MANY_VALUES, YAML_LIMITS } from './yaml-documents.ts';

const TOO_MANY_LEVELS = `the depths of the values add up to over ${YAML_LIMITS.levels} here. Use fewer values, or nest less.`;
export const SMART_QUOTES = `these are typographic quotes, which YAML takes as letters. Use straight ones: " or '.`;

/** Converts parsed YAML to plain values. It rejects YAML that is valid but probably not what its author meant. */
export class YamlData {
  readonly #text: string;
  readonly #fail: Fail;
  readonly #anchors = new Map<string, ParsedNode>();
  readonly #targets = new Map<Alias, ParsedNode>();
  readonly #open = new Set<ParsedNode>();
  #aliasDepth = 0;
  #values = 0;
  #levels = 0;
  #characters = 0;

  constructor(text: string, fail: Fail) {
    this.#text = text;
    this.#fail = fail;
  }

  of(node: ParsedNode | null): unknown {
    if (!node) return null;
    if (++this.#values > YAML_LIMITS.values) {
      this.#fail(node.range[0], TOO_MANY_VALUES);
    }
    if (isAlias(node)) return this.#ofAlias(node);
    this.#levels += this.#open.size;
    if (this.#levels > YAML_LIMITS.levels) this.#fail(node.range[0], TOO_MANY_LEVELS);
    if (node.anchor && this.#aliasDepth === 0) this.#anchors.set(node.anchor, node);
    if (isScalar(node)) return this.#ofScalar(node);
    if (this.#open.size >= YAML_LIMITS.depth) this.#fail(node.range[0], TOO_DEEP);
    this.#open.add(node);
    const value = isMap(node) ? this.#ofMap(node) : this.#ofList(node);
    this.#open.delete(node);
    return value;
  }

  /** Returns the node that an alias refers to. Any other node is returned unchanged. */
  resolve(node: unknown): unknown {
    return isAlias(node) ? this.#targets.get(node) : node;
  }

  #ofAlias(alias: Alias.Parsed): unknown {
    const { source, range } = alias;
    const name = printable(source);
    const target = this.#targets.get(alias) ?? this.#anchors.get(source);
    if (!target) return this.#fail(range[0], `*${name} refers to nothing. Write &${name} at a value above it.`);
    if (this.#open.has(target)) this.#fail(range[0], `*${name} is inside the value that it names. Move it out.`);
    this.#targets.set(alias, target);
    this.#aliasDepth++;
    const value = this.of(target);
    this.#aliasDepth--;
    return value;
  }

  #ofScalar({ type, value, source, range }: Scalar.Parsed): unknown {
    if (type === 'PLAIN' && /^[‘-‟«»]/.test(source)) this.#fail(range[0], SMART_QUOTES);
    this.#characters += source.length;
    if (this.#characters > MAX_TEXT_BYTES) {
      this.#fail(
        range[0],
        `*aliases of this make over ${MAX_TEXT_BYTES / 2 ** 20} MiB of text. Use fewer, or shorten it.`,
      );
    }
    return value;
  }

  #ofMap({ items, flow }: YAMLMap.Parsed): object {
    const own = new Map<string, unknown>();
    for (const [index, { key, value }] of items.entries()) {
      if (flow && index > 0 && !value && this.#gapBetween(items[index - 1].value, key) === ',') this.#refuseComma(key);
      const word = this.of(key);
      if (typeof word === 'object') this.#fail(key.range[0], 'this key is not a word. Write "key: value".');
      const name = String(word);
      if (own.has(name)) this.#fail(key.range[0], `${printable(name)} is a duplicate key. Keep only one of the two.`);
      const data = this.of(value);
      if (name === '<<' && ![data].flat().every(isKeysAndValues)) {
        this.#fail(key.range[0], '<< merges keys and values. Give it an *alias of those.');
      }
      own.set(name, data);
    }
    // A map's own keys win over merged ones, and an earlier merged map over a later.
    const merged = ([own.get('<<') ?? []].flat() as object[]).reverse().flatMap(Object.entries);
    own.delete('<<');
    return Object.fromEntries([...merged, ...own]);
  }

  #ofList({ items, flow }: YAMLSeq.Parsed): unknown[] {
    if (flow) {
      // [1,5, 2] could be two numbers or three, so mixed spacing is rejected. Evenly spaced commas are separators.
      const gaps = items.map((item, index) => this.#gapBetween(items[index - 1], item));
      if (gaps.includes(',') && gaps.includes(', ')) this.#refuseComma(items[gaps.indexOf(',')]);
    }
    return items.map((item) => this.of(item));
  }

  /**
   * Returns the text between two amounts. Returns `undefined` if either node is no amount, or if the text is a comma
   * that cannot be a decimal comma.
   */
  #gapBetween(first: ParsedNode | null | undefined, second: ParsedNode): string | undefined {
    if (!isAmount(first) || !isAmount(second)) return undefined;
    const gap = this.#text.slice(first.range[1], second.range[0]);
    const couldBeOne = /^[-+]?\d+$/.test(first.source) && /^\d+\D*$/.test(second.source);
    return gap === ',' && !couldBeOne ? undefined : gap;
  }

  #refuseComma(node: ParsedNode): never {
    return this.#fail(
      node.range[0],
      'this looks like a decimal comma. Write a decimal point, or a space after each comma that parts two values.',
    );
  }
}

/** Whether this is a number, with or without a unit. */
function isAmount(node: ParsedNode | null | undefined): node is Scalar.Parsed {
  return isScalar(node) && node.type === 'PLAIN' && /^[-+]?\.?\d/.test(node.source);
}

function isKeysAndValues(value: unknown): boolean {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
