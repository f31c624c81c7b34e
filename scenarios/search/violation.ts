import type { Evidence, RuleText } from '../safety/rule.ts';
import type { Expectation } from './expectation.ts';
/** Something that a client did wrong. A `problem` fails the check, and `advice` does not. */
export interface Violation extends RuleText, Evidence {
  code: string;
  level: 'problem' | 'advice';
  expectation: Expectation;
}
