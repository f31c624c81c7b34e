/**
 * A `warning` is something that a drone ignores or refuses, or that is not known to work on one.
 * A `note` is a departure from the guide that real drones are known to put up with.
 */
export type FindingLevel = 'warning' | 'note';

export interface FindingDeclaration {
  level: FindingLevel;
  meaning: string;
  cure: string;
}

export const warning = (meaning: string, cure: string): FindingDeclaration => ({ level: 'warning', meaning, cure });
export const note = (meaning: string, cure: string): FindingDeclaration => ({ level: 'note', meaning, cure });
