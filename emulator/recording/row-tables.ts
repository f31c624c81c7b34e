// The truth, navdata packets and arrivals of commands come many times a second, so a recording stores them as rows of packed tables.
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { TraceEntry } from '../trace/trace-entry.ts';
import { decodeTruth, encodeTruth } from '../trace/truth-row.ts';
import { MAX_TABLE_BYTES, packTable } from './packed-table.ts';

const KINDS = ['truth', 'packet', 'arrival'] as const;

export type RowEntry = TraceEntry & { kind: (typeof KINDS)[number] };

export const isRowEntry = (entry: TraceEntry): entry is RowEntry => KINDS.includes(entry.kind as RowEntry['kind']);

export interface PlacedRow {
  /** Among all the entries of its section, from 0. */
  place: number;
  /** Since the start of its section. */
  offsetMs: number;
  entry: RowEntry;
}

/** Where each part of a row begins. `number` is a packet's port, or an arrival's age. */
const AT = { kind: 0, drone: 1, offsetMs: 3, place: 5, number: 9, content: 13 };
/** A datagram with more lines than this is too long for a drone anyway. */
const MOST_FATES = 1024;
const FIRST_ROWS = 16;
/** No row is longer than the largest datagram. */
const FULL_TABLE_BYTES = MAX_TABLE_BYTES - 2 ** 16;

/** The rows of one section. Each drone has a table for each kind and length of row. */
export class RowTables {
  sizeBytes = 0;
  hasFullTable = false;
  readonly #tables = new Map<number, { rows: Buffer; rowBytes: number; usedBytes: number }>();

  add({ place, offsetMs, entry }: PlacedRow): void {
    const { number, content } = encodeContent(entry);
    const [kind, rowBytes] = [KINDS.indexOf(entry.kind), AT.content + content.length];
    const key = (entry.drone * 2 ** 17 + rowBytes) * KINDS.length + kind;
    const table = this.#tables.get(key) ?? { rows: Buffer.allocUnsafe(FIRST_ROWS * rowBytes), rowBytes, usedBytes: 0 };
    if (table.usedBytes === 0) this.#tables.set(key, table);
    if (table.usedBytes === table.rows.length) table.rows = Buffer.concat([table.rows], 4 * table.usedBytes);
    const { rows, usedBytes: start } = table;
    rows[start + AT.kind] = kind;
    rows.writeUInt16LE(entry.drone, start + AT.drone);
    rows.writeUInt32LE(number >>> 0, start + AT.number);
    rows.writeUInt16LE(offsetMs, start + AT.offsetMs);
    rows.writeUInt32LE(place, start + AT.place);
    rows.set(content, start + AT.content);
    table.usedBytes += rowBytes;
    this.sizeBytes += rowBytes;
    this.hasFullTable ||= table.usedBytes >= FULL_TABLE_BYTES;
  }

  /** Gives a line for each table. No row may be added afterwards. */
  pack(): Buffer[] {
    return Array.from(this.#tables.values(), ({ rows, rowBytes, usedBytes }) =>
      packTable(rows.subarray(0, usedBytes), rowBytes),
    );
  }
}

function encodeContent(entry: RowEntry): { number: number; content: Uint8Array } {
  switch (entry.kind) {
    case 'truth':
      return { number: 0, content: encodeTruth(entry.truth) };
    case 'packet':
      return { number: entry.port, content: entry.data };
    case 'arrival':
      return { number: entry.age, content: Buffer.from(entry.fates.slice(0, MOST_FATES), 'latin1') };
  }
}

function decodeContent(kind: RowEntry['kind'], drone: number, number: number, content: Buffer): RowEntry {
  switch (kind) {
    case 'truth':
      return { kind, drone, truth: decodeTruth(content) };
    case 'packet':
      return { kind, drone, port: number, data: content };
    case 'arrival':
      return { kind, drone, age: number, fates: content.toString('latin1') };
  }
}

export function decodeRow(row: Buffer): PlacedRow {
  const kind = KINDS[row[AT.kind]];
  if (!kind || row.length < AT.content) throw new UsageError('Its table has no known kind of row.');
  return {
    place: row.readUInt32LE(AT.place),
    offsetMs: row.readUInt16LE(AT.offsetMs),
    entry: decodeContent(kind, row.readUInt16LE(AT.drone), row.readUInt32LE(AT.number), row.subarray(AT.content)),
  };
}
