import type { Quadrotor } from '../../../physics/quadrotor.ts';

/** A real drone reports no altitude or speed until lift-off, even if it is picked up. */
export const isAloft = ({ autopilot: { mode } }: Quadrotor): boolean => mode !== 'off' && mode !== 'spinningUp';

type Motion = Pick<Quadrotor['estimate'], 'altitudeM' | 'climbMps' | 'forwardMps' | 'rightMps'>;
const AT_REST: Motion = { altitudeM: 0, climbMps: 0, forwardMps: 0, rightMps: 0 };

export const reportedMotion = (quadrotor: Quadrotor): Motion => (isAloft(quadrotor) ? quadrotor.estimate : AT_REST);

/** The height that optical flow is scaled by. With the motors off it is the sonar's range, and otherwise the altitude. */
export const reportedHeightM = (quadrotor: Quadrotor): number =>
  quadrotor.autopilot.mode === 'off' ? quadrotor.sensors.sonarM : reportedMotion(quadrotor).altitudeM;
