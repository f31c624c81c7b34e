import { type Body, Vec3 } from 'cannon-es';
import { STEP_MS } from './maths.ts';
import { SENSORS } from './parameters.ts';
import type { Noise } from './random.ts';
import { Drift, SensorErrors, type SensorFault } from './sensor-errors.ts';

const { periodSteps, levelDriftM, heightDriftM, noiseMps } = SENSORS.gps;
const truth = new Vec3();

/** A satellite receiver. Its vectors are north, east and down, and keep their values while there is no fix. */
export class Gps {
  /** The position relative to the world's origin. */
  readonly positionM = new Vec3();
  readonly velocityMps = new Vec3();
  hasFix = true;
  /** The time since the last fix. */
  ageMs = 0;

  private readonly body: Body;
  private readonly position: SensorErrors;
  private readonly velocity: SensorErrors;
  private readonly north: Drift;
  private readonly west: Drift;
  private readonly up: Drift;

  constructor(body: Body, noise: Noise) {
    this.body = body;
    this.position = new SensorErrors(noise, 'gps');
    this.velocity = new SensorErrors(noise, 'gps speed');
    this.north = new Drift(noise, 'gps north', levelDriftM, periodSteps);
    this.west = new Drift(noise, 'gps west', levelDriftM, periodSteps);
    this.up = new Drift(noise, 'gps up', heightDriftM, periodSteps);
  }

  step(due: boolean, fault: SensorFault | undefined): void {
    this.ageMs += STEP_MS;
    if (!due) return;
    this.hasFix = !fault?.off;
    if (!this.hasFix) return;
    this.ageMs = 0;
    if (fault?.stuck) return;
    const { position, velocity } = this.body;
    truth.set(position.x + this.north.next(), position.y + this.west.next(), position.z + this.up.next());
    this.position.measure(truth, 0, fault, this.positionM);
    this.velocity.measure(velocity, noiseMps, undefined, this.velocityMps);
  }
}
