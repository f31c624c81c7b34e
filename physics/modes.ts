export type Mode =
  'off' | 'spinningUp' | 'climbing' | 'steering' | 'braking' | 'holding' | 'calibrating' | 'performing' | 'landing';

/**
 * `done` means that the mode has reached its own goal: lift-off, hover, standstill, a full turn, the end of a manoeuvre
 * or touch-down.
 */
export type Trigger = 'takeOff' | 'land' | 'cut' | 'calibrate' | 'perform' | 'steer' | 'release' | 'done';

/** A trigger that a mode does not list is ignored. */
export const TRANSITIONS: Record<Mode, Partial<Record<Trigger, Mode>>> = {
  off: { takeOff: 'spinningUp' },
  spinningUp: { done: 'climbing', land: 'landing', cut: 'off' },
  // Steering ends a take-off by way of `holding`, so that navdata shows the hover state for one packet.
  climbing: { done: 'holding', steer: 'holding', land: 'landing', cut: 'off' },
  steering: { release: 'braking', calibrate: 'calibrating', perform: 'performing', land: 'landing', cut: 'off' },
  braking: {
    done: 'holding',
    steer: 'steering',
    calibrate: 'calibrating',
    perform: 'performing',
    land: 'landing',
    cut: 'off',
  },
  holding: { steer: 'steering', calibrate: 'calibrating', perform: 'performing', land: 'landing', cut: 'off' },
  calibrating: { done: 'holding', land: 'landing', cut: 'off' },
  performing: { done: 'braking', perform: 'performing', land: 'landing', cut: 'off' },
  landing: { done: 'off', takeOff: 'climbing', cut: 'off' },
};
