// The headers of a UVLC or P264 picture: a picture header, a header for each row of macroblocks after the first, and an
// end code.
import type { BitReader, BitWriter } from './bits.ts';
import { type Picture, VlibError, yuvBytes } from './picture.ts';

interface Syntax {
  name: string;
  /** The code that starts a picture. It is also the codec's value of `video:video_codec`. */
  startCode: number;
  quantiserBits: number;
}

export const UVLC: Syntax = { name: 'UVLC', startCode: 0x20, quantiserBits: 5 };
export const P264: Syntax = { name: 'P264', startCode: 0x40, quantiserBits: 6 };

export interface PictureHeader {
  width: number;
  height: number;
  key: boolean;
  /** The quantiser of the first row of macroblocks. */
  quantiser: number;
  frameNumber: number;
}

const START_CODE_BITS = 22;
const END_ROW = 31;

/** Every size that a header can name and that divides into macroblocks, with no row numbered past 30. */
const SIZES = [
  { format: 1, resolution: 2, width: 176, height: 144 },
  { format: 1, resolution: 3, width: 352, height: 288 },
  { format: 2, resolution: 2, width: 320, height: 240 },
  { format: 2, resolution: 3, width: 640, height: 480 },
];

function sizeCode(width: number, height: number): number {
  const size = SIZES.find((each) => each.width === width && each.height === height);
  if (size) return (size.format << 3) | size.resolution;
  const sizes = SIZES.map((each) => `${each.width}x${each.height}`).join(', ');
  throw new RangeError(`A picture of ${width}x${height} cannot be encoded. Use one of ${sizes}.`);
}

/** Throws a `RangeError` for a picture that neither codec can take. */
export function checkPicture({ width, height, yuv }: Picture): void {
  sizeCode(width, height);
  const expected = yuvBytes(width, height);
  if (yuv.length !== expected) {
    throw new RangeError(`A ${width}x${height} picture has ${expected} bytes, not ${yuv.length}. Pass planar 4:2:0.`);
  }
}

export function writePictureHeader(bits: BitWriter, syntax: Syntax, header: PictureHeader): void {
  bits.write(syntax.startCode, START_CODE_BITS);
  bits.write(sizeCode(header.width, header.height), 5);
  bits.write(header.key ? 0 : 1, 3);
  bits.write(header.quantiser, syntax.quantiserBits);
  bits.write(header.frameNumber >>> 16, 16);
  bits.write(header.frameNumber & 0xffff, 16);
}

/** Writes the header of a row after the first. Row 0 has none, and follows the picture header directly. */
export function writeRowHeader(bits: BitWriter, syntax: Syntax, row: number, quantiser: number): void {
  bits.align();
  bits.write(syntax.startCode + row, START_CODE_BITS);
  bits.write(quantiser, syntax.quantiserBits);
}

/** Ends the picture, and returns its bytes. */
export function writePictureEnd(bits: BitWriter, syntax: Syntax): Uint8Array {
  bits.align();
  bits.write(syntax.startCode + END_ROW, START_CODE_BITS);
  return bits.finish();
}

/** Identifies a picture's codec by its first word. */
export function syntaxOf(bytes: Uint8Array): Syntax {
  const startCode = bytes.length < 4 ? 0 : (bytes[3] << 14) | (bytes[2] << 6) | (bytes[1] >> 2);
  const syntax = [UVLC, P264].find((each) => each.startCode === startCode);
  if (syntax) return syntax;
  throw new VlibError('These bytes start neither a UVLC nor a P264 picture. Pass one whole datagram from UDP 5555.');
}

export function readPictureHeader(bits: BitReader, syntax: Syntax): PictureHeader {
  if (bits.read(START_CODE_BITS) !== syntax.startCode) {
    throw new VlibError(`These bytes do not start a ${syntax.name} picture. A VlibDecoder takes either codec.`);
  }
  const format = bits.read(2);
  const resolution = bits.read(3);
  const size = SIZES.find((each) => each.format === format && each.resolution === resolution);
  if (!size) throw bits.corruptionError(`format ${format} has no resolution ${resolution}`);
  const type = bits.read(3);
  if (type > 1) throw bits.corruptionError(`there is no picture type ${type}`);
  const quantiser = bits.read(syntax.quantiserBits);
  return { width: size.width, height: size.height, key: type === 0, quantiser, frameNumber: bits.read(32) };
}

/** Reads the header of a row after the first, and returns the row's quantiser. */
export function readRowHeader(bits: BitReader, syntax: Syntax, row: number): number {
  bits.align();
  if (bits.read(START_CODE_BITS) !== syntax.startCode + row) throw bits.corruptionError(`row ${row} has no start code`);
  return bits.read(syntax.quantiserBits);
}

export function readPictureEnd(bits: BitReader, syntax: Syntax): void {
  bits.align();
  if (bits.read(START_CODE_BITS) !== syntax.startCode + END_ROW) throw bits.corruptionError('the end code is missing');
}
