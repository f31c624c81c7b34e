// Rows of bytes that change little from one to the next, packed into one line.
//
// 1. Each row but the first is replaced by its difference from the row before, as `subtractRows` describes.
// 2. The table becomes: the number of rows and their length, in 4 bytes each; the first row; a rank of one byte for each
//    column; and the differences, column by column. Columns come by rising rank and then by position. Those of rank 0
//    hold only zeros, and are left out.
// 3. The line is `*`, the CRC-32 of that table, and its Brotli compression. LF, CR and `\` are written as `\n`, `\r` and `\\`.
import { brotliCompressSync, brotliDecompressSync, constants, crc32 } from 'node:zlib';
import { UsageError } from '../../scenarios/support/usage-error.ts';

/** Packed and escaped, a table of this size still fits a line. */
export const MAX_TABLE_BYTES = 1.5 * 2 ** 20;
const TABLE_MARK = '*';
const CRC_BYTES = 4;
/** The number of rows, and the bytes in each. */
const HEAD_BYTES = 8;
const COMPRESSION = { params: { [constants.BROTLI_PARAM_QUALITY]: 5, [constants.BROTLI_PARAM_LGWIN]: 17 } };
const ESCAPED: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\\': '\\\\' };
const UNESCAPED: Record<string, string> = { n: '\n', r: '\r' };

export const isTableLine = (line: Buffer): boolean => line[0] === TABLE_MARK.charCodeAt(0);

/** Packs rows of `rowBytes` each, which lie one after the other. It overwrites them. */
export function packTable(rows: Buffer, rowBytes: number): Buffer {
  const count = rows.length / rowBytes;
  const ranks = Uint8Array.from(subtractRows(rows, rowBytes), (sum) => 32 - Math.clz32(sum));
  const columns = storedColumns(ranks);
  const plain = Buffer.alloc(HEAD_BYTES + 2 * rowBytes + columns.length * (count - 1));
  plain.writeUInt32LE(count, 0);
  plain.writeUInt32LE(rowBytes, 4);
  rows.copy(plain, HEAD_BYTES, 0, rowBytes);
  plain.set(ranks, HEAD_BYTES + rowBytes);
  let to = HEAD_BYTES + 2 * rowBytes;
  for (const column of columns) {
    for (let at = rowBytes + column; at < rows.length; at += rowBytes) plain[to++] = rows[at];
  }
  const crc = Buffer.alloc(CRC_BYTES);
  crc.writeUInt32LE(crc32(plain));
  const packed = Buffer.concat([crc, brotliCompressSync(plain, COMPRESSION)]).toString('latin1');
  return Buffer.from(`${TABLE_MARK}${packed.replace(/[\n\r\\]/g, (byte) => ESCAPED[byte])}\n`, 'latin1');
}

/** Gives the rows of a line that `packTable` made. The line has no ending. */
export function unpackTable(line: Buffer): Buffer[] {
  const plain = decompress(line);
  const [count, rowBytes] =
    plain && plain.length >= HEAD_BYTES ? [plain.readUInt32LE(0), plain.readUInt32LE(4)] : [0, 0];
  if (!plain || !(count * rowBytes > 0 && count * rowBytes <= MAX_TABLE_BYTES)) throw damaged();
  const rows = Buffer.alloc(count * rowBytes);
  plain.copy(rows, 0, HEAD_BYTES, HEAD_BYTES + rowBytes);
  let from = HEAD_BYTES + 2 * rowBytes;
  for (const column of storedColumns(plain.subarray(HEAD_BYTES + rowBytes, from))) {
    for (let at = rowBytes + column; at < rows.length; at += rowBytes) rows[at] = plain[from++];
  }
  if (from !== plain.length) throw damaged();
  addRows(rows, rowBytes);
  return Array.from({ length: count }, (_, index) => rows.subarray(index * rowBytes, (index + 1) * rowBytes));
}

/** A column of rank 0 never changes. The others come by rising rank, since like columns compress better together. */
function storedColumns(ranks: Uint8Array): number[] {
  return [...ranks.keys()].filter((column) => ranks[column] > 0).sort((one, other) => ranks[one] - ranks[other]);
}

const damaged = (): UsageError =>
  new UsageError('Its table cannot be unpacked. Was the file edited or copied as text?');

function decompress(line: Buffer): Buffer | undefined {
  const text = line.toString('latin1', TABLE_MARK.length).replace(/\r$/, '');
  const packed = Buffer.from(
    text.replace(/\\(.)/g, (_, letter) => UNESCAPED[letter] ?? letter),
    'latin1',
  );
  try {
    const plain = brotliDecompressSync(packed.subarray(CRC_BYTES), { maxOutputLength: 2 * MAX_TABLE_BYTES });
    return crc32(plain) === packed.readUInt32LE() ? plain : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Replaces each row but the first with its difference from the one before, and sums their sizes for each column.
 * A row is taken as one long little-endian number, and its difference is written in digits from -128 to 127. So a
 * small change of a field leaves its upper bytes 0, wherever the field lies.
 */
function subtractRows(rows: Buffer, rowBytes: number): Uint32Array {
  const sums = new Uint32Array(rowBytes);
  for (let start = rows.length - rowBytes; start > 0; start -= rowBytes) {
    let carry = 0;
    for (let column = 0, at = start; column < rowBytes; column++, at++) {
      const difference = rows[at] - rows[at - rowBytes] + carry;
      const digit = (difference << 24) >> 24;
      carry = (difference - digit) >> 8;
      rows[at] = digit;
      sums[column] += Math.abs(digit);
    }
  }
  return sums;
}

function addRows(rows: Buffer, rowBytes: number): void {
  for (let start = rowBytes; start < rows.length; start += rowBytes) {
    let carry = 0;
    for (let at = start; at < start + rowBytes; at++) {
      const sum = rows[at - rowBytes] + ((rows[at] << 24) >> 24) + carry;
      rows[at] = sum;
      carry = sum >> 8;
    }
  }
}
