export type LedColour = 'off' | 'red' | 'green' | 'orange';

interface LedAnimation {
  name: string;
  loops: boolean;
  /** From bit 7 down, a pattern holds green then red for front left, front right, rear right and rear left. */
  steps: readonly (readonly [pattern: number, durationMs: number])[];
}

const equalSteps = (name: string, loops: boolean, durationMs: number, ...patterns: number[]): LedAnimation => ({
  name,
  loops,
  steps: patterns.map((pattern) => [pattern, durationMs]),
});
const constant = (name: string, pattern: number): LedAnimation => equalSteps(name, false, 100, pattern);
const missile = (name: string, ...patterns: [number, number, number]): LedAnimation => ({
  name,
  loops: false,
  steps: [0, ...patterns, 0].map((pattern, step) => [pattern, [500, 300, 100, 300, 500][step]]),
});

export const LED_PATTERNS = { off: 0x00, red: 0x55, green: 0xaa, standard: 0xa5 } as const;
const { off, red, green, standard } = LED_PATTERNS;

/** The LED animations, indexed by id, with the steps of the SDK's led_animation.h. */
export const LED_ANIMATIONS: readonly LedAnimation[] = [
  equalSteps('blinkGreenRed', true, 500, red, green),
  equalSteps('blinkGreen', true, 500, off, green),
  equalSteps('blinkRed', true, 500, red, off),
  equalSteps('blinkOrange', true, 500, red | green, off),
  equalSteps('snakeGreenRed', true, 200, 0x90, 0x48, 0x24, 0x12, 0x09, 0x84, 0x42, 0x21),
  equalSteps('fire', true, 50, 0x35, 0xc5),
  constant('standard', standard),
  constant('red', red),
  constant('green', green),
  equalSteps('redSnake', true, 500, 0x40, 0x10, 0x04, 0x01),
  constant('blank', off),
  missile('rightMissile', 0x04, 0x1c, 0x30),
  missile('leftMissile', 0x01, 0x43, 0xc0),
  missile('doubleMissile', 0x05, 0x5f, 0xf0),
  constant('frontLeftGreenOthersRed', 0x95),
  constant('frontRightGreenOthersRed', 0x65),
  constant('rearRightGreenOthersRed', 0x59),
  constant('rearLeftGreenOthersRed', 0x56),
  constant('leftGreenRightRed', 0x96),
  constant('leftRedRightGreen', 0x69),
  equalSteps('blinkStandard', true, 500, off, standard),
];

const COLOURS: readonly LedColour[] = ['off', 'red', 'green', 'orange'];

/** The colours of a pattern's four LEDs: front left, front right, rear right, rear left. */
export function ledColours(pattern: number): LedColour[] {
  return [6, 4, 2, 0].map((shift) => COLOURS[(pattern >> shift) & 3]);
}
