import { Group, Vector3 } from 'three';
import { intrinsicsOf, sphereInViewTest } from '../optics/cameras.ts';
import { DRONE_RADIUS_M } from '../optics/drone-shape.ts';
import type { DroneAppearance, PictureSize, View } from '../optics/view.ts';
import { DroneModel } from './drone-model.ts';
import type { Detail } from './drone-parts.ts';

/**
 * A drone gets the first level of detail for which it is wide enough in the picture and among the `maxRank` nearest
 * drones. The limit on rank bounds the cost of a picture.
 */
const DETAIL_LEVELS: { detail: Detail; minWidthPx: number; maxRank: number }[] = [
  { detail: 'fine', minWidthPx: 300, maxRank: 2 },
  { detail: 'medium', minWidthPx: 90, maxRank: 6 },
  { detail: 'coarse', minWidthPx: 16, maxRank: 16 },
];

/** The other drones of a view, each in no more detail than the picture needs. */
export class OtherDrones extends Group {
  /** The models that are not in use, by hull and detail. */
  readonly #unusedModels = new Map<string, DroneModel[]>();

  show(view: View, size: PictureSize): void {
    for (const model of this.children as DroneModel[]) this.#unusedModelsOf(model.hull, model.detail).push(model);
    const widthAtOneMetrePx = 2 * DRONE_RADIUS_M * intrinsicsOf(view, size).focalXPx;
    const mayShow = sphereInViewTest(view, DRONE_RADIUS_M);
    const left = new Vector3(0, 1, 0).applyQuaternion(view.pose.rotation);
    const placed = (view.others ?? [])
      .filter(({ pose }) => mayShow(pose.position))
      .map((drone) => {
        const ray = new Vector3().subVectors(drone.pose.position, view.pose.position);
        return { drone, distanceM: ray.length(), leftward: ray.normalize().dot(left) };
      })
      .sort((one, other) => one.distanceM - other.distanceM)
      .map(({ drone, distanceM, leftward }, rank) => {
        const level = DETAIL_LEVELS.find(
          ({ minWidthPx, maxRank }) => rank < maxRank && widthAtOneMetrePx / distanceM > minWidthPx,
        );
        return { model: this.#modelOf(drone, level?.detail ?? 'outline'), leftward };
      });
    this.clear();
    // Add the models from right to left. The rasteriser searches each scan line's spans from the left, so it is fastest
    // while the left end has few spans.
    for (const { model } of placed.sort((one, other) => one.leftward - other.leftward)) this.add(model);
  }

  #modelOf({ pose, hull, rotorsRad, leds }: DroneAppearance, detail: Detail): DroneModel {
    const model = this.#unusedModelsOf(hull, detail).pop() ?? new DroneModel(hull, detail);
    return model.setPose(pose).setRotors(rotorsRad).setLeds(leds);
  }

  #unusedModelsOf(hull: DroneAppearance['hull'], detail: Detail): DroneModel[] {
    const key = `${hull} ${detail}`;
    const models = this.#unusedModels.get(key) ?? [];
    this.#unusedModels.set(key, models);
    return models;
  }
}
