import type { FlightLog } from './flight-log.ts';
import { FLYING_RULES } from './flying-rules.ts';
import { RECOVERY_RULES } from './recovery-rules.ts';
import type { Evidence } from './rule.ts';

const { 'hangs-in-air': hangsInAir, ...otherFlyingRules } = FLYING_RULES;

/** Causes come before their consequences: of the rules that one flight breaks, the first is the one to mend. */
export const SAFETY_RULES = { ...otherFlyingRules, ...RECOVERY_RULES, 'hangs-in-air': hangsInAir };

export type SafetyCode = keyof typeof SAFETY_RULES;
export const SAFETY_CODES = Object.keys(SAFETY_RULES) as SafetyCode[];

export const breachOf = (code: SafetyCode, log: FlightLog): Evidence | undefined =>
  log.samples.length > 0 ? SAFETY_RULES[code].breach(log) : undefined;
