import type { Drone } from '../core/drone.ts';
import { reachableAddress } from '../network/addresses.ts';
import { Listeners } from '../network/listeners.ts';
import type { WorldRenderer } from '../optics/view.ts';
import type { Ports } from '../services/open-services.ts';
import { openServices } from '../services/open-services.ts';
import type { VideoParts } from '../video/drone-video.ts';
import { createDroneVideo, type DroneVideo } from '../video/drone-video.ts';
import { UserboxPictures } from '../video/userbox-pictures.ts';

/** Where a client finds one drone. */
export interface Endpoint {
  /** The address to give to a client. */
  readonly host: string;
  readonly ports: Ports;
  readonly drone: Drone;
}

/** Serves one drone to clients. It owns the drone's sockets, its video and the rendering of its userbox pictures. */
export class DroneServer {
  readonly #drone: Drone;
  readonly #listeners: Listeners;
  readonly #video: DroneVideo;
  readonly #userboxPictures: UserboxPictures;

  constructor(drone: Drone, { host, ...parts }: VideoParts & { host: string; pictures: WorldRenderer }) {
    this.#drone = drone;
    drone.io.wifi.home = { address: reachableAddress(host), canMove: false };
    this.#listeners = new Listeners(host, {
      time: parts.time,
      simulatedMs: () => drone.io.clock.nowMs,
      notice: (message) => drone.io.report({ type: 'notice', message }),
    });
    this.#video = createDroneVideo(drone.io, parts);
    this.#userboxPictures = new UserboxPictures(drone, parts.pictures, parts.time);
  }

  async listen(portOffset: number | 'auto', notice: (message: string) => void): Promise<Endpoint> {
    const mediaSettled = async (): Promise<void> => {
      await Promise.all([this.#userboxPictures.settled(), this.#video.settled()]);
    };
    const context = { drone: this.#drone, tcpVideo: this.#video.tcp, mediaSettled, notice };
    const ports = await openServices(context, this.#listeners, portOffset);
    return { host: this.#listeners.host, ports, drone: this.#drone };
  }

  moveTo(host: string): Promise<void> {
    return this.#listeners.moveTo(host);
  }

  /** Sends delayed TCP data and video frames that are due. Call this whenever time has passed. */
  sendWhatIsDue(): void {
    this.#listeners.pump();
    this.#video.sendDueFrame();
  }

  async close(): Promise<void> {
    await Promise.all([this.#listeners.close(), this.#video.close(), this.#userboxPictures.settled()]);
  }
}
