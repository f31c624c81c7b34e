import { COMMAND_FINDINGS } from './findings/commands.ts';
import { CONFIGURATION_FINDINGS } from './findings/configuration.ts';
import type { FindingLevel } from './findings/declaration.ts';
import { FILE_FINDINGS } from './findings/files.ts';
import { FLIGHT_FINDINGS } from './findings/flight.ts';
import { LINK_FINDINGS } from './findings/link.ts';
import { SHELL_FINDINGS } from './findings/shell.ts';
import { VIDEO_FINDINGS } from './findings/video.ts';

export type { FindingLevel };

/** Codes are stable: programs match on them. */
export const FINDINGS = {
  ...COMMAND_FINDINGS,
  ...LINK_FINDINGS,
  ...FLIGHT_FINDINGS,
  ...CONFIGURATION_FINDINGS,
  ...FILE_FINDINGS,
  ...VIDEO_FINDINGS,
  ...SHELL_FINDINGS,
} as const;

export type FindingCode = keyof typeof FINDINGS;
export const FINDING_CODES = Object.keys(FINDINGS) as FindingCode[];

/** Something that the client did which a real drone would silently ignore, refuse or merely tolerate. */
export interface Finding {
  code: FindingCode;
  level: FindingLevel;
  /** What happened the first time. */
  cause: string;
  cure: string;
  count: number;
  firstMs: number;
  lastMs: number;
}
