import type { ScenarioInput } from '../runner/schema.ts';
import type { Duration } from '../vocabulary/quantities.ts';
/** What makes a scenario fail for one problem. Its steps follow the last fault. */
export type Expectation = Partial<Pick<ScenarioInput, 'safety' | 'always' | 'never' | 'steps'>>;

export const inSeconds = (durationMs: number): Duration => `${durationMs / 1000}s`;
