/** The bits of the state word in every navdata header (the SDK's config.h). */
export const STATE_BITS = {
  flying: 0,
  video: 1,
  vision: 2,
  controlAlgo: 3,
  altitudeControl: 4,
  startFeedback: 5,
  commandAck: 6,
  cameraReady: 7,
  travelling: 8,
  usbReady: 9,
  navdataDemo: 10,
  navdataBootstrap: 11,
  motorProblem: 12,
  comLost: 13,
  softwareFault: 14,
  vbatLow: 15,
  userEmergency: 16,
  timerElapsed: 17,
  magnetoNeedsCalib: 18,
  anglesOutOfRange: 19,
  tooMuchWind: 20,
  ultrasoundDeaf: 21,
  cutout: 22,
  picVersionOk: 23,
  atcodecThread: 24,
  navdataThread: 25,
  videoThread: 26,
  acqThread: 27,
  ctrlWatchdog: 28,
  adcWatchdog: 29,
  comWatchdog: 30,
  emergency: 31,
} as const;

export type StateBit = keyof typeof STATE_BITS;

function mapBits<Value>(convert: (bit: number) => Value): Record<StateBit, Value> {
  const entries = Object.entries(STATE_BITS).map(([name, bit]) => [name, convert(bit)]);
  return Object.fromEntries(entries);
}

/**
 * The mask of each state bit. Masks are unsigned, so `emergency` is 0x80000000. JavaScript's bitwise operators give
 * signed words, which the encoder also accepts.
 */
export const STATE_MASKS: Readonly<Record<StateBit, number>> = mapBits((bit) => 2 ** bit);

export function stateFlags(word: number): Record<StateBit, boolean> {
  return mapBits((bit) => ((word >>> bit) & 1) === 1);
}

/** The major states of `demo.controlState` (the SDK's control_states.h). */
export const CONTROL_STATES = {
  default: 0,
  init: 1,
  landed: 2,
  flying: 3,
  hovering: 4,
  test: 5,
  takeOff: 6,
  goToFix: 7,
  landing: 8,
  looping: 9,
} as const;

export type ControlStateName = keyof typeof CONTROL_STATES;

/** The value of `demo.controlState`: the major state, by name or number, in the high 16 bits and the minor below. */
export function controlState(major: ControlStateName | number, minor = 0): number {
  return ((typeof major === 'number' ? major : CONTROL_STATES[major]) << 16) | minor;
}
