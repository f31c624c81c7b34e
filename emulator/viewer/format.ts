import type { FlightState } from '../../scenarios/vocabulary/state.ts';

export const FLIGHT_LABELS: Record<FlightState, string> = {
  landed: 'Landed',
  takingOff: 'Taking off',
  hovering: 'Hovering',
  flying: 'Flying',
  landing: 'Landing',
  flipping: 'Flipping',
  emergency: 'Emergency',
};

/** Formats a number with a typographic minus sign, and never as negative zero. */
export const formatFixed = (value: number, digits: number): string =>
  Number(value.toFixed(digits)).toFixed(digits).replace('-', '−');

export const percent = (share: number): string => `${100 * share}%`;
