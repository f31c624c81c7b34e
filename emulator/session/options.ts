import { resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { didYouMean } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { FINDINGS } from '../../scenarios/vocabulary/findings.ts';
import type { EmulatorOptions, EmulatorSettings } from '../live/options.ts';
import { EMULATOR_RULES } from '../live/options.ts';
/** The options of one judged run. They are plain data, so that they can be sent to another process. */
export interface SessionOptions extends EmulatorOptions {
  /** Whether a warning among the findings fails the run. */
  strict?: boolean;
  /** The codes of the findings that do not fail a strict run. */
  allow?: string[];
  /** A file to write the report to: JUnit if it ends in .xml, JSON in .json, or a page to watch in .html. */
  report?: string;
  /** Prints one JSON object a line, in place of text. */
  json?: boolean;
}

/** A TCP port of the command of `exec`, and the port of this machine's 127.0.0.1 that leads to it. */
export interface PublishedPort {
  hostPort: number;
  port: number;
}

/** How a run of `exec` can be reached from outside. */
export interface RunAddresses {
  /** The name for `attach`, if the run can be attached to. */
  name: string | undefined;
  published: PublishedPort[];
}

/** Without `httpPort`, a session tries this port and then takes a free one. */
export const DEFAULT_HTTP_PORT = 8080;

/** Checks the options of the HTTP API, which has to listen before the emulator starts. */
export function httpSettingsOf(options: SessionOptions): Pick<EmulatorSettings, 'httpHost' | 'httpPort' | 'token'> {
  const { httpHost, httpPort, token } = options;
  return resolveOptions(
    { httpHost, httpPort, token },
    { httpHost: EMULATOR_RULES.httpHost, httpPort: EMULATOR_RULES.httpPort, token: EMULATOR_RULES.token },
  );
}

/** The finding codes that a strict run lets pass. It gives nothing if the run is not strict. */
export function allowedCodesOf({ strict, allow = [] }: SessionOptions): string[] | undefined {
  for (const code of allow) {
    if (Object.hasOwn(FINDINGS, code)) continue;
    const hint = didYouMean(code, Object.keys(FINDINGS)) || ' docs/reference/findings.md lists the codes.';
    throw new UsageError(`There is no finding ${code} to allow.${hint}`);
  }
  return strict ? allow : undefined;
}
