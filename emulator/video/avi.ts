// ffmpeg's output is wrapped in AVI, which gives the length of each frame and leaves its bytes unchanged. In a raw
// stream, the end of a frame is only known when the next one begins, which would add one frame of latency.

const CHUNK_HEADER_BYTES = 8;
const LIST_HEADER_BYTES = 12;
const FRAME_OF_STREAM_0 = '00dc';

/** Takes the frames out of an AVI stream. */
export class AviReader {
  #buffered = Buffer.alloc(0);
  #paddingBytes = 0;

  push(bytes: Buffer): Buffer[] {
    const frames: Buffer[] = [];
    this.#buffered = Buffer.concat([this.#buffered, bytes]);
    while (this.#buffered.length >= this.#paddingBytes + CHUNK_HEADER_BYTES) {
      const chunk = this.#buffered.subarray(this.#paddingBytes);
      const name = chunk.toString('latin1', 0, 4);
      // A list is entered rather than skipped, since in a pipe its size is unknown.
      const end = name === 'RIFF' || name === 'LIST' ? LIST_HEADER_BYTES : CHUNK_HEADER_BYTES + chunk.readUInt32LE(4);
      if (chunk.length < end) break;
      if (name === FRAME_OF_STREAM_0) frames.push(chunk.subarray(CHUNK_HEADER_BYTES, end));
      this.#buffered = chunk.subarray(end);
      // Chunks start at even offsets.
      this.#paddingBytes = end % 2;
    }
    return frames;
  }
}
