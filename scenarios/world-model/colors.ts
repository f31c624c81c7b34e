import * as z from 'zod';

/** The common colour names, with the values that CSS gives them. */
const NAMED_COLORS: Record<string, string> = {
  black: '#000000',
  gray: '#808080',
  grey: '#808080',
  silver: '#c0c0c0',
  white: '#ffffff',
  beige: '#f5f5dc',
  brown: '#a52a2a',
  maroon: '#800000',
  red: '#ff0000',
  orange: '#ffa500',
  gold: '#ffd700',
  yellow: '#ffff00',
  olive: '#808000',
  lime: '#00ff00',
  green: '#008000',
  teal: '#008080',
  cyan: '#00ffff',
  blue: '#0000ff',
  navy: '#000080',
  purple: '#800080',
  magenta: '#ff00ff',
  pink: '#ffc0cb',
};
const NAMES = Object.keys(NAMED_COLORS);

const ADVICE = `Write six hex digits in quotes, such as '#c08040': a bare # starts a comment. Or use one of ${NAMES.join(', ')}.`;

/** Parses a colour's name, `#rgb` or `#rrggbb` to `#rrggbb`. */
export const colorSchema = z.union(
  [
    z.enum(NAMES, ADVICE).transform((name) => NAMED_COLORS[name]),
    z
      .string(ADVICE)
      .regex(/^#(?:[0-9a-fA-F]{3}){1,2}$/, { error: ADVICE, abort: true })
      .transform((hex) => (hex.length === 4 ? hex.replace(/\w/g, '$&$&') : hex)),
  ],
  ADVICE,
);
