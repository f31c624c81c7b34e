import { syntaxOf, UVLC } from './headers.ts';
import { P264Decoder } from './p264/decoder.ts';
import type { DecodedPicture, PictureDecoder } from './picture.ts';
import { UvlcDecoder } from './uvlc/decoder.ts';

/** Decodes an AR.Drone 1.0's stream, in which codec and size may change at any key picture. */
export class VlibDecoder implements PictureDecoder {
  readonly #uvlc = new UvlcDecoder();
  #p264: P264Decoder | undefined;

  /** Decodes one datagram. Throws a `VlibError` if it is damaged, or if it is a P picture with no reference picture. */
  decode(bytes: Uint8Array): DecodedPicture {
    if (syntaxOf(bytes) === UVLC) {
      const picture = this.#uvlc.decode(bytes);
      this.#p264 = undefined;
      return picture;
    }
    this.#p264 ??= new P264Decoder();
    return this.#p264.decode(bytes);
  }
}
