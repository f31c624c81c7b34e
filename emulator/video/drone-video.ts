import type { PaveHeaderBytes } from '../../protocol/pave.ts';
import { PORTS } from '../../protocol/ports.ts';
import type { Drone } from '../core/drone.ts';
import type { FrameRequest } from '../core/frame-request.ts';
import type { Peer } from '../firmware/board.ts';
import type { PictureSource } from '../optics/view.ts';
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

export function videoOf(drone: Drone, pictures: PictureSource, ffmpegPath: string | undefined): DroneVideo {
  const { paveHeaderBytes } = drone.board.profile;
  return paveHeaderBytes ? overTcp(drone, pictures, paveHeaderBytes, ffmpegPath) : overUdp(drone, pictures);
}

function overTcp(
  drone: Drone,
  pictures: PictureSource,
  paveHeaderBytes: PaveHeaderBytes,
  ffmpegPath: string | undefined,
): DroneVideo {
  const { journal } = drone.board;
  const video = new PaveVideo({
    pictures,
    paveHeaderBytes,
    ffmpegPath,
    damage: damageOf(drone),
    report: (notice) => reportVideo(journal, notice),
  });
  const filmNewFrame = oncePerFrame(drone, (exposure) => video.push(exposure));
  return {
    tcp: { video: (socket) => video.addLiveReader(socket), record: (socket) => video.addRecordReader(socket) },
    sendDueFrame: () => video.wanted && filmNewFrame(),
    close: () => video.close(),
  };
}

function overUdp(drone: Drone, pictures: PictureSource): DroneVideo {
  const { journal, sendDatagram } = drone.board;
  const subscriber = (): Peer | undefined => drone.computer.firmware.video.subscriber;
  const damage = damageOf(drone);
  const video = new VlibVideo({
    pictures,
    send(datagram) {
      const to = subscriber();
      if (to) sendDatagram(PORTS.video, damage.toVlib(datagram), to);
    },
    report: (notice) => reportVideo(journal, notice),
  });
  let served: Peer | undefined;
  const filmNewFrame = oncePerFrame(drone, (exposure) => {
    if (served !== subscriber()) video.restart();
    served = subscriber();
    video.push(exposure);
  });
  return { sendDueFrame: () => subscriber() && filmNewFrame(), close: () => video.close() };
}

const damageOf = (drone: Drone): VideoDamage => new VideoDamage(drone.faultList, drone.randomStream('video damage'));

function oncePerFrame(drone: Drone, push: (exposure: FrameRequest) => void): () => void {
  let filmedFrame = -1;
  return () => {
    if (drone.computer.firmware.frameNumber === filmedFrame) return;
    filmedFrame = drone.computer.firmware.frameNumber;
    push(drone.expose());
  };
}
