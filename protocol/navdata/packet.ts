import { OPTION_HEADER_BYTES, type Option, SCALAR_BYTES } from './declaration.ts';
import { createView, readFields } from './fields.ts';
import {
  type FieldNames,
  OPTION_NAMES,
  OPTIONS,
  type OptionName,
  type OptionSizes,
  type OptionValues,
} from './options.ts';

const MAGIC = 0x55667788;
export const HEADER_BYTES = 16;
const CHECKSUM_TAG = 0xffff;
export const CHECKSUM_BYTES = 8;
/** The checksum leaves out its own tag and size, whose bytes add up to this. */
const CHECKSUM_HEADER_SUM = 0xff + 0xff + CHECKSUM_BYTES;
/** Where the state word begins in a packet. Its lowest byte comes first. */
export const STATE_OFFSET = 4;

interface NavdataHeader {
  /** See `STATE_BITS`. */
  state: number;
  sequence: number;
  visionDefined: boolean;
}

export type NavdataOptions = { [Name in OptionName]?: Partial<OptionValues<Name>> };
type LiveOptions = { readonly [Name in OptionName]?: OptionValues<Name> };

export interface Navdata extends NavdataHeader {
  options: NavdataOptions;
}

export interface DecodedNavdata extends Navdata {
  /** The size of each option as it was sent. A short option lacks its last fields; a long one's surplus is skipped. */
  sizes: OptionSizes;
  /** The options whose tag is unknown. A payload does not include the option's header. */
  unknownOptions: { tag: number; payload: Uint8Array }[];
}

/** Room for `length` bytes, as whole words. The bytes that are left over stay 0. */
const wordsFor = (length: number): Int32Array => new Int32Array(Math.ceil(length / 4));

/** The sum of all the bytes of these words. */
function sumBytes(words: Int32Array): number {
  let sum = 0;
  for (let index = 0; index < words.length; ) {
    // Each word adds two bytes to each of two 16-bit lanes, which hold 128 words without overflow.
    const blockEnd = Math.min(index + 128, words.length);
    let lanes = 0;
    for (; index < blockEnd; index++) {
      const word = words[index];
      lanes = (lanes + (word & 0x00ff00ff) + ((word >>> 8) & 0x00ff00ff)) | 0;
    }
    sum += (lanes & 0xffff) + (lanes >>> 16);
  }
  return sum;
}

function layOut(names: readonly OptionName[], sizes: OptionSizes): { name: OptionName; tag: number; size: number }[] {
  const byTag = new Map<number, { name: OptionName; tag: number; size: number }>();
  for (const name of names) {
    if (!Object.hasOwn(OPTIONS, name)) {
      throw new RangeError(`"${name}" is not a navdata option. Use one of: ${OPTION_NAMES.join(', ')}.`);
    }
    const { tag, size: fullSize } = OPTIONS[name];
    const size = sizes[name] ?? fullSize;
    if (!Number.isInteger(size) || size < OPTION_HEADER_BYTES || size > fullSize) {
      throw new RangeError(
        `Navdata option ${name} cannot be ${size} bytes long. Use a size from ${OPTION_HEADER_BYTES} to ${fullSize}.`,
      );
    }
    const duplicate = byTag.get(tag);
    if (duplicate)
      throw new RangeError(`Navdata options ${duplicate.name} and ${name} both have tag ${tag}. Keep one.`);
    byTag.set(tag, { name, tag, size });
  }
  return [...byTag.values()].sort((first, second) => first.tag - second.tag);
}

interface PacketExtras {
  /** Options that the SDK does not have, to be sent last. */
  appended?: readonly Option[];
  /** Fields of type f32 whose lowest byte is sent as 0. */
  coarseFloats?: FieldNames;
}

/** Where the lowest byte of each of these floats lies in an option of this size. */
function lowestBytes({ fields }: Option, size: number, names: readonly string[]): number[] {
  return names
    .map((name) => fields[name])
    .filter(({ end }) => end <= size)
    .flatMap(({ offset, count }) => Array.from({ length: count }, (_, index) => offset + index * SCALAR_BYTES.f32));
}

/**
 * A packet to fill in and send many times. Fields start at zero and keep their values from one `encode` to the next.
 */
export class NavdataPacket {
  /**
   * Setting a field writes into the packet. Integer fields drop fractions and wrap. An array is set as a whole, cut or
   * padded with zeros to its length. A field past the end of a shortened option ignores writes and reads as zero.
   */
  readonly options: LiveOptions;
  /** The fields of each appended option. */
  readonly appended: ReadonlyMap<Option, object>;
  readonly #clearedBytes: number[] = [];
  readonly #bytes: Uint8Array;
  readonly #words: Int32Array;
  readonly #data: DataView;

  /** The options go out in tag order, whatever the order of `names`. */
  constructor(
    names: readonly OptionName[],
    sizes: OptionSizes = {},
    { appended = [], coarseFloats }: PacketExtras = {},
  ) {
    const layout = layOut(names, sizes);
    const optionBytes = [...layout, ...appended].reduce((sum, { size }) => sum + size, 0);
    const length = HEADER_BYTES + optionBytes + CHECKSUM_BYTES;
    this.#words = wordsFor(length);
    const { buffer } = this.#words;
    const data = new DataView(buffer);
    data.setUint32(0, MAGIC, true);
    let offset = HEADER_BYTES;
    const append = (tag: number, size: number): DataView => {
      const option = new DataView(buffer, offset, size);
      option.setUint16(0, tag, true);
      option.setUint16(2, size, true);
      offset += size;
      return option;
    };
    this.options = Object.fromEntries(
      layout.map(({ name, tag, size }) => {
        this.#clearedBytes.push(
          ...lowestBytes(OPTIONS[name], size, coarseFloats?.[name] ?? []).map((at) => offset + at),
        );
        return [name, createView(OPTIONS[name], append(tag, size))];
      }),
    );
    this.appended = new Map(appended.map((option) => [option, createView(option, append(option.tag, option.size))]));
    append(CHECKSUM_TAG, CHECKSUM_BYTES);
    this.#bytes = new Uint8Array(buffer, 0, length);
    this.#data = data;
  }

  /**
   * Returns a copy of the packet with its checksum. Like any small Buffer, it may be a slice of a larger ArrayBuffer.
   */
  encode({ state, sequence, visionDefined }: NavdataHeader): Uint8Array {
    const data = this.#data;
    const { length } = this.#bytes;
    for (const at of this.#clearedBytes) this.#bytes[at] = 0;
    data.setUint32(4, state, true);
    data.setUint32(8, sequence, true);
    data.setUint32(12, visionDefined ? 1 : 0, true);
    data.setUint32(length - 4, 0, true);
    data.setUint32(length - 4, sumBytes(this.#words) - CHECKSUM_HEADER_SUM, true);
    const copy = Buffer.allocUnsafe(length);
    copy.set(this.#bytes);
    return copy;
  }
}

/** Encodes one datagram with the options given. Missing fields are zero. */
export function encodeNavdata(navdata: Navdata, sizes?: OptionSizes): Uint8Array {
  const given = Object.entries(navdata.options).filter(([, values]) => values) as [OptionName, object][];
  const names = given.map(([name]) => name);
  const packet = new NavdataPacket(names, sizes);
  for (const [name, values] of given) {
    const view = packet.options[name] as Record<string, unknown>;
    const { fields } = OPTIONS[name];
    for (const [field, value] of Object.entries(values)) {
      if (!Object.hasOwn(fields, field)) {
        throw new RangeError(
          `Navdata option ${name} has no "${field}". Use one of: ${Object.keys(fields).join(', ')}.`,
        );
      }
      if (value !== undefined) view[field] = value;
    }
  }
  return packet.encode(navdata);
}

/** The names of the options that have each tag, smallest option first. */
const NAMES_BY_TAG = new Map<number, OptionName[]>();
for (const name of OPTION_NAMES.toSorted((first, second) => OPTIONS[first].size - OPTIONS[second].size)) {
  const { tag } = OPTIONS[name];
  NAMES_BY_TAG.set(tag, [...(NAMES_BY_TAG.get(tag) ?? []), name]);
}

/**
 * Finds the option for a tag. Two options share tag 27, so this picks the smallest that `size` fits in, or else the
 * largest.
 */
function identify(tag: number, size: number): OptionName | undefined {
  const candidates = NAMES_BY_TAG.get(tag) ?? [];
  return candidates.find((name) => size <= OPTIONS[name].size) ?? candidates.at(-1);
}

const hex = (value: number): string => `0x${value.toString(16).padStart(8, '0')}`;

/** Reads one datagram, and throws if it is not whole, intact navdata. */
export function decodeNavdata(bytes: Uint8Array): DecodedNavdata {
  const data = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const checksumOffset = bytes.length - CHECKSUM_BYTES;
  if (checksumOffset < HEADER_BYTES) {
    throw new Error(`Navdata is at least ${HEADER_BYTES + CHECKSUM_BYTES} bytes long, but this is ${bytes.length}.`);
  }
  const magic = data.getUint32(0, true);
  if (magic !== MAGIC) throw new Error(`Navdata starts with the magic ${hex(MAGIC)}, but this has ${hex(magic)}.`);
  const lastTag = data.getUint16(checksumOffset, true);
  if (lastTag !== CHECKSUM_TAG || data.getUint16(checksumOffset + 2, true) !== CHECKSUM_BYTES) {
    throw new Error('This navdata does not end in a checksum option. Pass exactly one whole datagram.');
  }

  const options: Record<string, object> = {};
  const sizes: Record<string, number> = {};
  const unknownOptions: DecodedNavdata['unknownOptions'] = [];
  for (let offset = HEADER_BYTES; offset < checksumOffset; ) {
    const tag = data.getUint16(offset, true);
    const size = data.getUint16(offset + 2, true);
    if (size < OPTION_HEADER_BYTES || offset + size > checksumOffset) {
      throw new Error(
        `Navdata option ${tag} at byte ${offset} gives its size as ${size}, but an option takes at least ` +
          `${OPTION_HEADER_BYTES} bytes and ${checksumOffset - offset} are left.`,
      );
    }
    const name = identify(tag, size);
    if (name) {
      options[name] = readFields(OPTIONS[name], new DataView(bytes.buffer, bytes.byteOffset + offset, size));
      sizes[name] = size;
    } else {
      unknownOptions.push({
        tag,
        payload: new Uint8Array(bytes.subarray(offset + OPTION_HEADER_BYTES, offset + size)),
      });
    }
    offset += size;
  }

  const sent = data.getUint32(bytes.length - 4, true);
  const summed = wordsFor(checksumOffset);
  new Uint8Array(summed.buffer).set(bytes.subarray(0, checksumOffset));
  const sum = sumBytes(summed);
  if (sent !== sum) throw new Error(`This navdata is damaged: its checksum is ${sent}, but its bytes sum to ${sum}.`);
  return {
    state: data.getUint32(4, true),
    sequence: data.getUint32(8, true),
    visionDefined: data.getUint32(12, true) !== 0,
    options,
    sizes,
    unknownOptions,
  };
}
