import { Group, Vector3 } from 'three';
import { intrinsicsOf, nearPicture } from '../optics/cameras.ts';
import { DRONE_RADIUS_M } from '../optics/drone-shape.ts';
import type { PictureSize, SeenDrone, View } from '../optics/view.ts';
import { DroneModel } from './drone-model.ts';
import type { Detail } from './drone-parts.ts';

/** A drone gets the first level for which it is both large enough and among the nearest. That bounds the cost. */
const LEVELS: { detail: Detail; leastWidthPx: number; nearest: number }[] = [
  { detail: 'fine', leastWidthPx: 300, nearest: 2 },
  { detail: 'medium', leastWidthPx: 90, nearest: 6 },
  { detail: 'coarse', leastWidthPx: 16, nearest: 16 },
];

/** The other drones of a view, each in no more detail than the picture needs. */
export class Crowd extends Group {
  /** The models that are not in use, by hull and detail. */
  readonly #spares = new Map<string, DroneModel[]>();

  show(view: View, size: PictureSize): void {
    for (const model of this.children as DroneModel[]) this.#sparesOf(model.hull, model.detail).push(model);
    const widthPxM = 2 * DRONE_RADIUS_M * intrinsicsOf(view, size).focalXPx;
    const mayShow = nearPicture(view, DRONE_RADIUS_M);
    const left = new Vector3(0, 1, 0).applyQuaternion(view.pose.rotation);
    const placed = (view.others ?? [])
      .filter(({ pose }) => mayShow(pose.position))
      .map((drone) => {
        const ray = new Vector3().subVectors(drone.pose.position, view.pose.position);
        return { drone, distanceM: ray.length(), leftward: ray.normalize().dot(left) };
      })
      .sort((one, other) => one.distanceM - other.distanceM)
      .map(({ drone, distanceM, leftward }, rank) => {
        const level = LEVELS.find(({ leastWidthPx, nearest }) => rank < nearest && widthPxM / distanceM > leastWidthPx);
        return { model: this.#modelOf(drone, level?.detail ?? 'outline'), leftward };
      });
    this.clear();
    // The rasteriser searches each line from its left end, so it is quickest while that end is still bare.
    for (const { model } of placed.sort((one, other) => one.leftward - other.leftward)) this.add(model);
  }

  #modelOf({ pose, hull, rotorsRad, leds }: SeenDrone, detail: Detail): DroneModel {
    const model = this.#sparesOf(hull, detail).pop() ?? new DroneModel(hull, detail);
    return model.setPose(pose).setRotors(rotorsRad).setLeds(leds);
  }

  #sparesOf(hull: SeenDrone['hull'], detail: Detail): DroneModel[] {
    const key = `${hull} ${detail}`;
    const spares = this.#spares.get(key) ?? [];
    this.#spares.set(key, spares);
    return spares;
  }
}
