import type { Drone } from '../core/drone.ts';
import { Listeners } from '../network/listeners.ts';
import type { Renderer } from '../render/renderer.ts';
import { openPorts, type Ports } from '../services/open-services.ts';
import { type DroneVideo, videoOf } from '../video/drone-video.ts';
import { UserboxPictures } from '../video/userbox-pictures.ts';

/** Where a client finds one drone. */
export interface Endpoint {
  /** The address to give to a client. */
  readonly host: string;
  readonly ports: Ports;
  readonly drone: Drone;
}

/** One drone's sockets, video and pictures. */
export class DroneServer {
  readonly #drone: Drone;
  readonly #listeners: Listeners;
  readonly #video: DroneVideo;
  readonly #photographer: UserboxPictures;

  constructor(drone: Drone, host: string, pictures: Renderer, ffmpegPath: string | undefined) {
    this.#drone = drone;
    this.#listeners = new Listeners(host, {
      simulatedMs: () => drone.board.clock.nowMs,
      notice: (message) => drone.board.journal.report({ type: 'notice', message }),
    });
    this.#video = videoOf(drone, pictures, ffmpegPath);
    this.#photographer = new UserboxPictures(drone, pictures);
  }

  async listen(portOffset: number | 'auto', notice: (message: string) => void): Promise<Endpoint> {
    const ports = await openPorts(this.#drone, this.#listeners, {
      portOffset,
      tcpVideo: this.#video.tcp,
      mediaSettled: () => this.#photographer.settled(),
      notice,
    });
    return { host: this.#listeners.host, ports, drone: this.#drone };
  }

  /** To be called whenever time has passed. */
  film(): void {
    this.#listeners.pump();
    this.#video.sendDueFrame();
  }

  async close(): Promise<void> {
    await Promise.all([this.#listeners.close(), this.#video.close(), this.#photographer.settled()]);
  }
}
