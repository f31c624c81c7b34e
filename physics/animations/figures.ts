// The flight animations other than flips, as setpoints over time. The SDK's names give the angles and rates of the
// first six. Every other amplitude and period is assumed.
import { clamp, RAD_PER_DEG, TURN_RAD } from '../maths.ts';

/** What an animation asks of the control loops at one moment. Positive is right, nose up, clockwise and up. */
interface Setpoints {
  /** Without a roll or a pitch, the drone holds its position. */
  rollRad?: number;
  pitchRad?: number;
  yawRadPerS?: number;
  /** Height above the altitude at which the animation began. */
  riseM?: number;
}

export type Figure = (elapsedS: number, durationS: number) => Setpoints;

type Curve = (elapsedS: number, durationS: number) => number;

const FADE_S = 0.4;
/** The highest value that the developer guide recommends for `control:control_yaw`. */
const MAX_TURN_RAD_PER_S = 350 * RAD_PER_DEG;
const DESCENT_MPS = 0.3;
const SWAY_S = 1.25;

/** Rises from 0 to 1 as a figure begins, and falls back before it ends. */
const fade = (elapsedS: number, durationS: number): number =>
  clamp(Math.min(elapsedS, durationS - elapsedS) / FADE_S, 0, 1);

/** A sine wave of about this period, stretched to whole cycles so that the drone ends where it began. */
function oscillation(amplitude: number, periodS: number): Curve {
  return (elapsedS, durationS) => {
    const cycles = Math.max(1, Math.round(durationS / periodS));
    return amplitude * fade(elapsedS, durationS) * Math.sin((TURN_RAD * cycles * elapsedS) / durationS);
  };
}

/** Adds a pause before and after a curve. The pauses shrink if the animation is shorter than `SWAY_S`. */
function padded(curve: Curve, beforeS: number, afterS: number): Curve {
  return (elapsedS, durationS) => {
    const share = Math.min(1, durationS / SWAY_S);
    return curve(elapsedS - share * beforeS, durationS - share * (beforeS + afterS));
  };
}

/** The yaw rate that makes one full turn, or as much of one as the duration allows. */
function turnRadPerS(elapsedS: number, durationS: number): number {
  const fullRateS = Math.max(durationS - FADE_S, FADE_S);
  return fade(elapsedS, durationS) * Math.min(TURN_RAD / fullRateS, MAX_TURN_RAD_PER_S);
}

function lean(rollDeg: number, pitchDeg: number, yawDegPerS = 0): Figure {
  return () => ({
    rollRad: rollDeg * RAD_PER_DEG,
    pitchRad: pitchDeg * RAD_PER_DEG,
    yawRadPerS: yawDegPerS * RAD_PER_DEG,
  });
}

function fromCurves(parts: { [Part in keyof Setpoints]: Curve }): Figure {
  return (elapsedS, durationS) => ({
    rollRad: parts.rollRad?.(elapsedS, durationS),
    pitchRad: parts.pitchRad?.(elapsedS, durationS),
    yawRadPerS: parts.yawRadPerS?.(elapsedS, durationS),
    riseM: parts.riseM?.(elapsedS, durationS),
  });
}

const sway = oscillation(20 * RAD_PER_DEG, SWAY_S);
const quickSway = oscillation(30 * RAD_PER_DEG, SWAY_S / 2);

export const FIGURES = {
  phiM30Deg: lean(-30, 0),
  phi30Deg: lean(30, 0),
  thetaM30Deg: lean(0, -30),
  theta30Deg: lean(0, 30),
  theta20degYaw200deg: lean(0, 20, 200),
  theta20degYawM200deg: lean(0, 20, -200),
  turnaround: fromCurves({ yawRadPerS: turnRadPerS }),
  turnaroundGodown: fromCurves({ yawRadPerS: turnRadPerS, riseM: (elapsedS) => -DESCENT_MPS * elapsedS }),
  yawShake: fromCurves({ yawRadPerS: oscillation(65 * RAD_PER_DEG, 0.67) }),
  yawDance: fromCurves({ yawRadPerS: oscillation(120 * RAD_PER_DEG, 1.7) }),
  phiDance: fromCurves({ rollRad: sway }),
  thetaDance: fromCurves({ pitchRad: sway }),
  vzDance: fromCurves({ riseM: oscillation(0.2, 1.7) }),
  wave: fromCurves({ rollRad: padded(sway, 0, SWAY_S / 4), pitchRad: padded(sway, SWAY_S / 4, 0) }),
  phiThetaMixed: fromCurves({ rollRad: sway, pitchRad: sway }),
  doublePhiThetaMixed: fromCurves({ rollRad: quickSway, pitchRad: quickSway }),
} satisfies Record<string, Figure>;
