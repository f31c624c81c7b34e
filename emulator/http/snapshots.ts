import type { ServerResponse } from 'node:http';
import type { Drone } from '../core/drone.ts';
import type { SnapshotOptions } from '../optics/camera-rig.ts';
import type { PicturedTag } from './feed-types.ts';
import { HttpError } from './http-error.ts';

/** Each waits its turn in the camera's thread, ahead of the client's video. */
const MAX_IN_HAND = 8;
let inHand = 0;

export async function sendSnapshot(
  drone: Drone,
  options: SnapshotOptions,
  response: ServerResponse,
): Promise<undefined> {
  if (inHand >= MAX_IN_HAND) {
    throw new HttpError(
      429,
      `${MAX_IN_HAND} snapshots are being drawn already. Wait for one before asking for the next.`,
    );
  }
  const tags = drone
    .inspect()
    .detections.filter(({ source }) => (source === 'h') === (options.camera !== 'bottom'))
    .map(({ type, x, y, width, height, distanceM }): PicturedTag => ({ type, x, y, width, height, distanceM }));
  inHand++;
  const image = await drone.snapshot(options).finally(() => inHand--);
  const headers = { 'content-type': `image/${options.format}`, 'content-length': image.length };
  response.writeHead(200, { ...headers, 'ardrone-tags': JSON.stringify(tags) }).end(image);
}
