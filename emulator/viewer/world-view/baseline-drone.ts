import { Mesh, MeshBasicMaterial } from 'three';
import { DroneModel } from '../../scene/drone-model.ts';
import { TRAIL_COLOURS } from '../view-feed.ts';

const GLASS = new MeshBasicMaterial({ color: TRAIL_COLOURS.baseline, transparent: true, opacity: 0.45 });

/** Returns a translucent drone, which shows where the flight without faults is. */
export function buildBaselineDrone(): DroneModel {
  const model = new DroneModel('indoor', 'medium');
  model.traverse((part) => {
    if (part instanceof Mesh) part.material = GLASS;
  });
  return model;
}
