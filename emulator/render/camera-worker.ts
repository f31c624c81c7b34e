// The thread behind `Renderer`: it answers each request with a picture, in order.
import { parentPort, workerData } from 'node:worker_threads';
import type { World } from '../../scenarios/world-model/schema.ts';
import type { PictureSize, View } from '../optics/view.ts';
import { DroneCamera } from '../scene/drone-camera.ts';
import { OtherDrones } from '../scene/other-drones.ts';
import { buildScene } from '../scene/scene.ts';
import { decodeImages } from './images.ts';
import { startRasteriser } from './start-rasteriser.ts';

export interface RenderRequest {
  view: View;
  size: PictureSize;
  /** The new world, if it has changed. Its images are left out, because the thread has them already. */
  world?: World;
  /** The buffer of an earlier picture of this size, to be reused. */
  spare?: Uint8Array<ArrayBuffer>;
}

const firstWorld = workerData as World;
const crowd = new OtherDrones();
const camera = new DroneCamera();
const rasteriser = startRasteriser();

// Requests wait in the port until it has a listener.
decodeImages(firstWorld).then((images) => {
  let scene = buildScene(firstWorld, images).add(crowd);
  parentPort?.on('message', ({ view, size, world, spare }: RenderRequest) => {
    if (world) scene = buildScene(world, images).add(crowd);
    crowd.show(view, size);
    const picture = rasteriser.render(scene, camera.aim(view, size), size, spare);
    parentPort?.postMessage(picture, [picture.buffer]);
  });
});
