import { RAD_PER_DEG } from '../../physics/maths.ts';
import type { Drone } from '../core/drone.ts';
import type { Simulation } from '../core/simulation.ts';
import type { Input, Outcome } from '../core/taps.ts';
import type { OutputLine, Verdict } from './page-data.ts';
import type { Truth } from './truth.ts';
import { DEGREES, FINE } from './truth-row.ts';

/** What is known of a run only outside its simulation. */
export type Annotation = ({ kind: 'output' } & Omit<OutputLine, 'timeMs'>) | { kind: 'verdict'; verdict: Verdict };

/** One thing that happened in a run. Recordings, exports and report pages are all made from a stream of these. */
export type TraceEntry = Input | Outcome | Annotation | { kind: 'truth'; drone: number; truth: Truth };

export type TraceListener = (timeMs: number, entry: TraceEntry) => void;

/** Tells `listener` all that happens, and the truth now and at every multiple of `periodMs`. Gives the way to stop. */
export function followSimulation(simulation: Simulation, periodMs: number, listener: TraceListener): () => void {
  const tellTruth = (): void => {
    for (const drone of simulation.drones) {
      listener(simulation.timeMs, { kind: 'truth', drone: drone.number, truth: truthOf(drone) });
    }
  };
  tellTruth();
  return simulation.tap((entry) => {
    if (entry.kind !== 'tick') listener(simulation.timeMs, entry);
    else if (simulation.timeMs % periodMs === 0) tellTruth();
  });
}

/** Adding 0 turns -0 into 0. */
const rounded = (value: number, steps: number): number => Math.round(value * steps) / steps + 0;
const fine = (value: number): number => rounded(value, FINE);
const degrees = (radians: number): number => rounded(radians / RAD_PER_DEG, DEGREES);

function truthOf(drone: Drone): Truth {
  const { flight, link, emergency, crashed, powered, hull, position, velocity, attitude, battery, leds } = drone.state;
  const { response, sticks, stateWord, appearance } = drone.inspect();
  const { motors } = appearance;
  return {
    flight,
    link,
    emergency,
    crashed,
    powered,
    hull,
    xM: fine(position.x),
    yM: fine(position.y),
    zM: fine(position.z),
    xMps: fine(velocity.x),
    yMps: fine(velocity.y),
    zMps: fine(velocity.z),
    rollDeg: degrees(attitude.rollRad),
    pitchDeg: degrees(attitude.pitchRad),
    yawDeg: degrees(attitude.yawRad),
    yawDegPerS: Math.round(response.yawRadPerS[1] / RAD_PER_DEG) + 0,
    batteryPercent: battery,
    stateWord: powered ? stateWord : 0,
    rollStick: fine(sticks.roll),
    pitchStick: fine(sticks.pitch),
    gazStick: fine(sticks.gaz),
    yawStick: fine(sticks.yaw),
    askedRollDeg: degrees(response.rollRad[0]),
    askedPitchDeg: degrees(response.pitchRad[0]),
    askedClimbMps: fine(response.climbMps[0]),
    askedYawDegPerS: degrees(response.yawRadPerS[0]),
    motor1: motors[0],
    motor2: motors[1],
    motor3: motors[2],
    motor4: motors[3],
    led1: leds[0],
    led2: leds[1],
    led3: leds[2],
    led4: leds[3],
  };
}
