import { Vec3 } from 'cannon-es';
import { applyAerodynamics } from './aerodynamics.ts';
import type { Airframe } from './airframe.ts';
import { Autopilot } from './autopilot.ts';
import { Battery } from './battery.ts';
import { Estimator } from './estimator.ts';
import type { Attitude, Pose, Vector } from './geometry.ts';
import { readAttitude } from './maths.ts';
import { BODY, CONTACT, type Hull } from './parameters.ts';
import type { Noise } from './random.ts';
import { Rotors } from './rotors.ts';
import type { Scenery } from './scenery.ts';
import { Sensors } from './sensors.ts';

const TOUCHING_M = 0.001;

interface Parts {
  airframe: Airframe;
  scenery: Scenery;
  noise: Noise;
  batteryPercent: number;
  hoverHeightM: number;
}

/** One drone: true state → sensors → estimate → autopilot → rotors → true state. Its fields are updated in place. */
export class Quadrotor {
  /** The pose of the centre of mass. */
  readonly pose: Pose;
  /** In m/s along the world's axes. */
  readonly velocity: Vector;
  readonly attitude: Attitude = { rollRad: 0, pitchRad: 0, yawRad: 0 };
  /** The motor commands, 0 to 255 and not rounded: front left, front right, rear right, rear left. */
  readonly pwm: ArrayLike<number>;
  /** The air's velocity here, along the world's axes. */
  readonly windMps = new Vec3();
  /** An external acceleration, along the world's axes. */
  readonly pushMps2 = new Vec3();
  /** Whether something is caught in a rotor. It stays set until the caller clears it. */
  rotorBlocked = false;
  readonly noise: Noise;
  readonly rotors: Rotors;
  readonly battery: Battery;
  readonly sensors: Sensors;
  readonly estimate: Estimator;
  readonly autopilot: Autopilot;

  private readonly airframe: Airframe;
  private readonly scenery: Scenery;

  constructor({ airframe, scenery, noise, batteryPercent, hoverHeightM }: Parts) {
    const { body } = airframe;
    this.airframe = airframe;
    this.scenery = scenery;
    this.noise = noise;
    this.rotors = new Rotors(noise);
    this.battery = new Battery(batteryPercent);
    this.sensors = new Sensors(body, this.attitude, scenery, noise);
    this.estimate = new Estimator(this.sensors);
    this.autopilot = new Autopilot(this.estimate, hoverHeightM);
    this.pose = { position: body.position, rotation: body.quaternion };
    this.velocity = body.velocity;
    this.pwm = this.autopilot.pwm;
  }

  get hull(): Hull {
    return this.airframe.hull;
  }

  set hull(hull: Hull) {
    this.airframe.hull = hull;
  }

  /** A held drone stays where it was placed, as if in a hand. */
  get held(): boolean {
    return this.airframe.held;
  }

  set held(held: boolean) {
    this.airframe.held = held;
  }

  /** Whether the drone rests on the ground or on top of a solid. */
  get grounded(): boolean {
    return this.airframe.touch.grounded;
  }

  /** The closing speed of a hard hit in the last step, or 0 if there was none. */
  get crashMps(): number {
    const { hitMps } = this.airframe.touch;
    return hitMps >= CONTACT.hardHitMps ? hitMps : 0;
  }

  /** Whether a rotor was blocked or struck, or the drone crashed, in the last step. */
  get rotorStopped(): boolean {
    return this.rotorBlocked || this.airframe.touch.rotorStruck || this.crashMps > 0;
  }

  /**
   * Puts the drone at rest with its lowest point (the feet, when upright) at `position`. `normal` is the normal of a
   * sloping surface there. A flying drone flies on from the new place.
   */
  place({ position, attitude, normal = Vec3.UNIT_Z }: { position: Vector; attitude: Attitude; normal?: Vec3 }): void {
    const { body, touch } = this.airframe;
    this.airframe.place(position, attitude, normal);
    readAttitude(body.quaternion, this.attitude);
    const centre = body.position;
    const belowCentreM = Math.max(centre.z - position.z, BODY.centreAboveFeetM);
    touch.grounded = this.scenery.depthBelowM(centre) * normal.z < belowCentreM + TOUCHING_M;
    this.sensors.readAtRest();
    this.estimate.align();
    this.autopilot.holdHere();
  }

  /** Runs the autopilot and applies the forces. The world calls this before it moves the bodies. */
  act(): void {
    this.autopilot.step();
    this.rotors.step(this.autopilot.pwm, this.battery.voltageV);
    this.battery.step(this.rotors.totalCurrentA);
    const { body } = this.airframe;
    applyAerodynamics(body, this.rotors, this.windMps);
    body.force.addScaledVector(body.mass, this.pushMps2, body.force);
  }

  /** Reads the sensors and updates the estimate. The world calls this after it has moved the bodies. */
  sense(): void {
    readAttitude(this.airframe.body.quaternion, this.attitude);
    this.sensors.step(this.rotors.speedRatio);
    this.estimate.step(this.autopilot.outputs.thrustPwm);
  }
}
