// The worker thread of `VlibVideo`. It encodes each request into one datagram, in order.
import { parentPort } from 'node:worker_threads';
import { P264, UVLC } from '../../protocol/vlib/headers.ts';
import { P264Encoder } from '../../protocol/vlib/p264/encoder.ts';
import type { EncodeOptions, Picture } from '../../protocol/vlib/picture.ts';
import { UvlcEncoder } from '../../protocol/vlib/uvlc/encoder.ts';
import { pasteInset, toFullRange } from './vlib-picture.ts';

export interface EncodeRequest {
  /** The start code of UVLC or of P264. */
  codec: number;
  /** The main picture as rendered: in limited range, and without the inset. */
  picture: Picture;
  inset?: Picture;
  options: EncodeOptions;
}

const encoders = { [UVLC.startCode]: new UvlcEncoder(), [P264.startCode]: new P264Encoder() };

parentPort?.on('message', ({ codec, picture, inset, options }: EncodeRequest) => {
  if (inset) pasteInset(picture, inset);
  toFullRange(picture);
  parentPort?.postMessage(encoders[codec].encode(picture, options).bytes);
});
