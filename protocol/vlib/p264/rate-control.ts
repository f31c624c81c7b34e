// Rate control picks one quantiser per picture, as the drone does. Sizes here count only the bits that depend on it.

/** A finer quantiser gives no visible gain, and a DC level could become too large for its code. */
const FINEST = 10;
export const COARSEST = 51;

/** The fraction of the size limit to aim for. With a higher one, more pictures exceed the limit and are coded again. */
const AIM_RATIO = 0.93;
/** A picture that came out nearly empty says little about how large a much finer one would be. */
const MAX_STEPS_FINER = 12;

export interface PictureStats {
  key: boolean;
  quantiser: number;
  bits: number;
}

/** About how many quantiser steps halve a picture's size, fitted on flights. An emptier picture needs fewer. */
const stepsToHalve = ({ key, quantiser }: PictureStats): number => Math.max((key ? 10.5 : 9) - quantiser / 7, 3.5);

const stepsToAim = (stats: PictureStats, limitBits: number): number =>
  stepsToHalve(stats) * Math.log2(Math.max(stats.bits, 1) / Math.max(limitBits * AIM_RATIO, 1));

/** The quantiser to try first, given how a similar picture came out. */
export function firstQuantiser(stats: PictureStats, limitBits: number): number {
  const steps = Math.max(Math.round(stepsToAim(stats, limitBits)), -MAX_STEPS_FINER);
  return Math.min(Math.max(stats.quantiser + steps, FINEST), COARSEST);
}

/** The quantiser to try next, for a picture that came out too large. */
export function coarserQuantiser(stats: PictureStats, limitBits: number): number {
  return Math.min(stats.quantiser + Math.max(Math.ceil(stepsToAim(stats, limitBits)), 1), COARSEST);
}
