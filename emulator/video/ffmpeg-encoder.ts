import { AviReader } from './avi.ts';
import type { CodedFrame, Encoder } from './encoder.ts';
import { FfmpegProcess } from './ffmpeg-process.ts';
import { codedSize, FRAMES_PER_KEY_FRAME, type StreamKind, type VideoFormat } from './formats.ts';
import { toH264Frame } from './h264-units.ts';

/** The start code of the headers that open each key frame. */
const MPEG4_SEQUENCE_START = 0xb0;

interface Codec {
  options(kind: StreamKind): string[];
  /** Converts a frame from ffmpeg to the form that a real drone sends. */
  unpack(bytes: Buffer): CodedFrame;
}

const CODECS: Record<StreamKind['codec'], Codec> = {
  h264: {
    options: ({ size }) => [
      '-c:v libx264 -preset ultrafast -tune zerolatency -profile:v baseline',
      // The ultrafast preset disables deblocking, so it is enabled again.
      // Quarter-pixel motion estimation is worth its CPU time only at 360p.
      size.height > 360 ? '-level 31 -x264-params deblock=0,0' : '-level 30 -x264-params deblock=0,0:subme=1',
    ],
    unpack: toH264Frame,
  },
  mpeg4: {
    options: (kind) => [
      // MPEG-4 cannot crop, so a decoder gives the coded size.
      `-vf pad=${codedSize(kind).width}:${codedSize(kind).height}`,
      '-c:v mpeg4 -flags +bitexact -qmin 1 -lmin 1 -sc_threshold 1000000000',
    ],
    unpack: (bytes) => ({ key: bytes[3] === MPEG4_SEQUENCE_START, spsBytes: 0, ppsBytes: 0, bytes }),
  },
};

/** Makes ffmpeg read raw pictures from standard input and write AVI to standard output, without buffering any frame. */
export function ffmpegArguments({ kind, framesPerS, kbitPerS }: VideoFormat): string[] {
  const { width, height } = kind.size;
  // The rate control buffer holds half a second of video, or two frames if that is more.
  const bufferKbit = Math.round(kbitPerS * Math.max(0.5, 2 / framesPerS));
  return [
    '-hide_banner -loglevel error -probesize 32 -filter_threads 1',
    `-f rawvideo -pixel_format yuv420p -video_size ${width}x${height} -framerate ${framesPerS} -i pipe:0`,
    ...CODECS[kind.codec].options(kind),
    // With more threads, each picture would be cut into slices.
    `-threads 1 -g ${FRAMES_PER_KEY_FRAME}`,
    `-b:v ${kbitPerS}k -maxrate ${kbitPerS}k -bufsize ${bufferKbit}k`,
    '-flush_packets 1 -f avi pipe:1',
  ].flatMap((line) => line.split(' '));
}

/** Uses an ffmpeg process to produce H.264 or MPEG-4 that is structured like a real drone's. */
export class FfmpegEncoder implements Encoder {
  readonly #ffmpeg: FfmpegProcess;
  readonly #codec: Codec;
  readonly #pictureBytes: number;
  readonly #avi = new AviReader();
  readonly #waiting: { resolve(frame: CodedFrame): void; reject(error: Error): void }[] = [];
  #picturesWritten = 0;
  #failure: Error | undefined;

  constructor(ffmpegPath: string, format: VideoFormat) {
    const { codec, size } = format.kind;
    this.#codec = CODECS[codec];
    this.#pictureBytes = size.width * size.height * 1.5;
    this.#ffmpeg = new FfmpegProcess(ffmpegPath, ffmpegArguments(format), (chunk) => {
      try {
        this.#read(chunk);
      } catch (error) {
        this.#fail(error as Error);
      }
    });
    void this.#ffmpeg.ended.then(({ how }) => this.#fail(new Error(`ffmpeg ${how}`)));
  }

  encode(picture: Uint8Array, key = false): Promise<CodedFrame> {
    if (picture.length !== this.#pictureBytes) {
      this.#fail(new Error(`a picture has ${picture.length} bytes instead of ${this.#pictureBytes}`));
    }
    if (this.#failure) return Promise.reject(this.#failure);
    // A running ffmpeg cannot be asked for a key frame, so the picture is repeated until one is due. A repeated picture
    // is cheap to encode, so this is quicker than restarting ffmpeg.
    while (key && this.#picturesWritten % FRAMES_PER_KEY_FRAME !== 0) this.#write(picture).catch(() => {});
    return this.#write(picture);
  }

  close(): Promise<void> {
    return this.#ffmpeg.kill();
  }

  #write(picture: Uint8Array): Promise<CodedFrame> {
    this.#picturesWritten++;
    this.#ffmpeg.write(picture);
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  }

  #read(chunk: Buffer): void {
    for (const bytes of this.#avi.push(chunk)) {
      const frame = this.#codec.unpack(bytes);
      this.#waiting.shift()?.resolve(frame);
    }
  }

  #fail(error: Error): void {
    this.#failure ??= error;
    for (const { reject } of this.#waiting.splice(0)) reject(this.#failure);
  }
}
