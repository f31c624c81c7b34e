import type { PaveHeaderBytes } from '../../protocol/pave.ts';
import type { DroneIo } from '../core/drone-io.ts';
import type { FrameRequest } from '../core/frame-request.ts';
import type { Peer } from '../firmware/board.ts';
import type { PictureSource } from '../optics/view.ts';
import type { TimeSource } from '../time/time-source.ts';
import { VideoDamage } from './damage.ts';
import { PaveVideo } from './pave-video.ts';
import { reportVideo } from './report.ts';
import type { VideoSocket } from './video-reader.ts';
import { VlibVideo } from './vlib-video.ts';

/** The video of one drone, of either model. */
export interface DroneVideo {
  /** Accepts connections to the video ports of an AR.Drone 2.0. A 1.0 starts its video on a UDP datagram instead. */
  tcp?: Record<'video' | 'record', (socket: VideoSocket) => void>;
  /** Call this whenever time has passed. It encodes the camera's latest frame, if that is new and someone wants it. */
  sendDueFrame(): void;
  /** Resolves when every USB recording that has ended is on the key. */
  settled(): Promise<void>;
  close(): Promise<void>;
}

export interface VideoParts {
  pictures: PictureSource;
  time: TimeSource;
  ffmpegPath: string | undefined;
  /** A process in the client's network, if that is not the emulator's own. */
  clientPid(): number | undefined;
}

export function createDroneVideo(io: DroneIo, parts: VideoParts): DroneVideo {
  const { paveHeaderBytes } = io.profile;
  return paveHeaderBytes ? overTcp(io, parts, paveHeaderBytes) : overUdp(io, parts);
}

function overTcp(io: DroneIo, parts: VideoParts, paveHeaderBytes: PaveHeaderBytes): DroneVideo {
  const video = new PaveVideo({
    ...parts,
    paveHeaderBytes,
    damage: damageOf(io),
    report: (notice) => reportVideo(io, notice),
  });
  const pushNewFrame = oncePerFrame(io, (request) => video.push(request));
  return {
    tcp: { video: (socket) => video.addLiveReader(socket), record: (socket) => video.addRecordReader(socket) },
    sendDueFrame() {
      const usbRecording = io.video.usbRecording();
      video.followUsbRecording(usbRecording);
      if (video.hasReader || usbRecording) pushNewFrame();
    },
    settled: () => video.settled(),
    close: () => video.close(),
  };
}

function overUdp(io: DroneIo, { pictures, time }: VideoParts): DroneVideo {
  const { subscriber, sendDatagram } = io.video;
  const damage = damageOf(io);
  const video = new VlibVideo({
    pictures,
    time,
    send(datagram) {
      const to = subscriber();
      if (to) sendDatagram(damage.corruptVlibDatagram(datagram), to);
    },
    report: (notice) => reportVideo(io, notice),
  });
  let lastSubscriber: Peer | undefined;
  const pushNewFrame = oncePerFrame(io, (request) => {
    if (lastSubscriber !== subscriber()) video.restart();
    lastSubscriber = subscriber();
    video.push(request);
  });
  return { sendDueFrame: () => subscriber() && pushNewFrame(), settled: async () => {}, close: () => video.close() };
}

const damageOf = (io: DroneIo): VideoDamage => new VideoDamage(io.faults, io.randomStream('video damage'));

function oncePerFrame(io: DroneIo, push: (request: FrameRequest) => void): () => void {
  let lastFrameNumber = -1;
  return () => {
    if (io.video.frameNumber() === lastFrameNumber) return;
    lastFrameNumber = io.video.frameNumber();
    push(io.video.frameRequest());
  };
}
