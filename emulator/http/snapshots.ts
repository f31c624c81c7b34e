import type { ServerResponse } from 'node:http';
import type { Drone } from '../core/drone.ts';
import type { SnapshotOptions } from '../optics/camera-rig.ts';
import type { TimeSource } from '../time/time-source.ts';
import type { DetectedTag } from './feed-types.ts';
import { HttpError } from './http-error.ts';

/** Snapshots are limited because they queue in the render thread, where they delay the client's video. */
const MAX_PENDING_SNAPSHOTS = 8;
let pendingSnapshots = 0;

export async function sendSnapshot(
  drone: Drone,
  time: TimeSource,
  options: SnapshotOptions,
  response: ServerResponse,
): Promise<undefined> {
  if (pendingSnapshots >= MAX_PENDING_SNAPSHOTS) {
    throw new HttpError(
      429,
      `${MAX_PENDING_SNAPSHOTS} snapshots are being drawn already. Wait for one before asking for the next.`,
    );
  }
  const tags = drone
    .inspect()
    .detections.filter(({ source }) => (source === 'h') === (options.camera !== 'bottom'))
    .map(({ type, x, y, width, height, distanceM }): DetectedTag => ({ type, x, y, width, height, distanceM }));
  pendingSnapshots++;
  const image = await time.takeTime(0, drone.snapshot(options)).finally(() => pendingSnapshots--);
  const headers = { 'content-type': `image/${options.format}`, 'content-length': image.length };
  response.writeHead(200, { ...headers, 'ardrone-tags': JSON.stringify(tags) }).end(image);
}
