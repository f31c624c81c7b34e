import type { LedColour } from '../../protocol/leds.ts';
import type { DroneState } from '../../scenarios/vocabulary/state.ts';

/** A drone's true state at one tick, flat and rounded, as recordings store it and report pages show it. */
export interface Truth extends Pick<DroneState, 'flight' | 'link' | 'emergency' | 'crashed' | 'powered' | 'hull'> {
  /** Position, velocity and attitude have the axes and signs of `DroneState`. */
  xM: number;
  yM: number;
  zM: number;
  xMps: number;
  yMps: number;
  zMps: number;
  rollDeg: number;
  pitchDeg: number;
  yawDeg: number;
  yawDegPerS: number;
  batteryPercent: number;
  stateWord: number;
  /** The sticks that the drone obeys, from -1 to 1. */
  rollStick: number;
  pitchStick: number;
  gazStick: number;
  yawStick: number;
  /** What those sticks ask for. */
  askedRollDeg: number;
  askedPitchDeg: number;
  askedClimbMps: number;
  askedYawDegPerS: number;
  /** From 0 to 255. Motors and LEDs are numbered from the front left, clockwise. */
  motor1: number;
  motor2: number;
  motor3: number;
  motor4: number;
  led1: LedColour;
  led2: LedColour;
  led3: LedColour;
  led4: LedColour;
}
