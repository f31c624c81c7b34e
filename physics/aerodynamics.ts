import { type Body, Quaternion, Vec3 } from 'cannon-es';
import { BODY, DRAG } from './parameters.ts';
import type { Rotors } from './rotors.ts';

const toBody = new Quaternion();
const airspeed = new Vec3();
const spin = new Vec3();
const load = new Vec3();

const ARM_M2 = BODY.armM ** 2;

/** Sets the body's force and torque for the next step from rotor thrust, rotor torque and drag. */
export function applyAerodynamics(body: Body, rotors: Rotors, windMps: Vec3): void {
  const { quaternion, velocity, angularVelocity, force, torque } = body;
  velocity.vsub(windMps, airspeed);
  quaternion.conjugate(toBody).vmult(airspeed, airspeed);
  toBody.vmult(angularVelocity, spin);
  const edgewiseNPerMps = DRAG.rotorPerS * body.mass * rotors.speedRatio;
  const axialNPerMps = DRAG.axialPerS * body.mass * rotors.speedRatio;
  const dragXN = -edgewiseNPerMps * airspeed.x;
  const dragYN = -edgewiseNPerMps * airspeed.y;
  const bodyDrag = DRAG.bodyNPerMps2 * airspeed.length();

  load.x = dragXN - bodyDrag * airspeed.x;
  load.y = dragYN - bodyDrag * airspeed.y;
  load.z = rotors.thrustN - (axialNPerMps + bodyDrag) * airspeed.z;
  quaternion.vmult(load, force);

  // When the body rotates, each rotor moves through the air, so rotor drag also damps the rotation.
  load.x = rotors.torqueNm[0] - DRAG.aboveCentreM * dragYN - axialNPerMps * ARM_M2 * spin.x;
  load.y = rotors.torqueNm[1] + DRAG.aboveCentreM * dragXN - axialNPerMps * ARM_M2 * spin.y;
  load.z = rotors.torqueNm[2] - edgewiseNPerMps * 2 * ARM_M2 * spin.z;
  quaternion.vmult(load, torque);
  torque.addScaledVector(-DRAG.spinNmPerRadPerS, angularVelocity, torque);
}
