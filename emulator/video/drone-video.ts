import type { PaveHeaderBytes } from '../../protocol/pave.ts';
import type { DroneIo } from '../core/drone-io.ts';
import type { FrameRequest } from '../core/frame-request.ts';
import type { Peer } from '../firmware/board.ts';
import type { PictureSource } from '../optics/view.ts';
import type { TimeSource } from '../time/time-source.ts';
import { VideoDamage } from './damage.ts';
import { PaveVideo } from './pave-video.ts';
import type { VideoSocket } from './reader.ts';
import { reportVideo } from './report.ts';
import { VlibVideo } from './vlib-video.ts';

/** The video of one drone, of either model. */
export interface DroneVideo {
  /** Takes the connections to the video ports of a 2.0. A 1.0 is woken by a datagram to its firmware instead. */
  tcp?: Record<'video' | 'record', (socket: VideoSocket) => void>;
  /** To be called whenever time has passed. It films the camera's latest frame, if that is new and wanted. */
  sendDueFrame(): void;
  close(): Promise<void>;
}

export interface VideoParts {
  pictures: PictureSource;
  time: TimeSource;
  ffmpegPath: string | undefined;
}

export function videoOf(io: DroneIo, parts: VideoParts): DroneVideo {
  const { paveHeaderBytes } = io.profile;
  return paveHeaderBytes ? overTcp(io, parts, paveHeaderBytes) : overUdp(io, parts.pictures);
}

function overTcp(io: DroneIo, parts: VideoParts, paveHeaderBytes: PaveHeaderBytes): DroneVideo {
  const video = new PaveVideo({
    ...parts,
    paveHeaderBytes,
    damage: damageOf(io),
    report: (notice) => reportVideo(io, notice),
  });
  const filmNewFrame = oncePerFrame(io, (exposure) => video.push(exposure));
  return {
    tcp: { video: (socket) => video.addLiveReader(socket), record: (socket) => video.addRecordReader(socket) },
    sendDueFrame: () => video.wanted && filmNewFrame(),
    close: () => video.close(),
  };
}

function overUdp(io: DroneIo, pictures: PictureSource): DroneVideo {
  const { subscriber, sendDatagram } = io.video;
  const damage = damageOf(io);
  const video = new VlibVideo({
    pictures,
    send(datagram) {
      const to = subscriber();
      if (to) sendDatagram(damage.toVlib(datagram), to);
    },
    report: (notice) => reportVideo(io, notice),
  });
  let served: Peer | undefined;
  const filmNewFrame = oncePerFrame(io, (exposure) => {
    if (served !== subscriber()) video.restart();
    served = subscriber();
    video.push(exposure);
  });
  return { sendDueFrame: () => subscriber() && filmNewFrame(), close: () => video.close() };
}

const damageOf = (io: DroneIo): VideoDamage => new VideoDamage(io.faults, io.randomStream('video damage'));

function oncePerFrame(io: DroneIo, push: (exposure: FrameRequest) => void): () => void {
  let filmedFrame = -1;
  return () => {
    if (io.video.frameNumber() === filmedFrame) return;
    filmedFrame = io.video.frameNumber();
    push(io.video.frameRequest());
  };
}
