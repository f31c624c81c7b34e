import type { Server } from 'node:net';
import type { Writable } from 'node:stream';
import { writeReport } from '../../scenarios/reports/write-report.ts';
import type { ScenarioRun } from '../../scenarios/runner/scenario-run.ts';
import { didYouMean } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { DroneEvent } from '../../scenarios/vocabulary/events.ts';
import { FINDINGS } from '../../scenarios/vocabulary/findings.ts';
import { DEFAULT_HTTP_PORT, type EmulatorFlags, emulatorOptions, httpSettings } from '../cli/flags.ts';
import { type HttpServer, serveHttp } from '../http/server.ts';
import type { Emulator } from '../live/emulator.ts';
import { startEmulator } from '../start-emulator.ts';
import { shedWhenUnread } from './output-limit.ts';
import { createPrinter } from './printer.ts';
import { type CommandOutcome, judge, numberOf } from './verdict.ts';

/** An emulator as the command line runs it, for `serve` and `exec` alike. */
export interface Session {
  emulator: Emulator;
  /** Of the HTTP API: one for each listener, in their order. */
  urls: string[];
  /** That of `--scenario`. One that is started over HTTP is its caller's business. */
  run: ScenarioRun | undefined;
  /** Resolves if the scenario fails, even after its last step. */
  failed: Promise<void>;
  /**
   * Closes the emulator, tells the verdict, and gives the exit status that the run has earned. `reason` is why a
   * scenario that has steps left never finished.
   */
  finish(reason: string, command?: CommandOutcome): Promise<number>;
}

export interface SessionPlace {
  /** Decides how much the first lines explain: under `exec`, the client is already pointed at the drone. */
  purpose: 'serve' | 'exec';
  output: Writable;
  /** For HTTP, in place of the port of the flags. A person is told of the first. */
  listeners?: Server[];
}

export async function startSession(
  flags: EmulatorFlags,
  { purpose, output, listeners }: SessionPlace,
): Promise<Session> {
  const startedAt = new Date().toISOString();
  const allowed = allowedCodes(flags);
  const { emulator, urls } = await startWithHttp(flags, listeners);
  const run = emulator.scenario;

  const printer = createPrinter(output, flags.json ?? false);
  printer.ready(emulator, purpose);
  const isPrinted = shedWhenUnread(output, (count) =>
    emulator.notice(`${count} events were left out of the output, which was not read. Read it, or send it to a file.`),
  );
  for (const drone of emulator.drones) {
    const print = (event: DroneEvent): void => void (isPrinted() && printer.event(event, numberOf(drone, emulator)));
    for (const event of drone.events) print(event);
    drone.on('event', print);
  }
  const failed = new Promise<void>((resolve) => {
    const look = (): void => void (run?.result.status === 'failed' && resolve());
    emulator.drone.on('step', ({ status }) => status === 'failed' && look());
    look();
  });
  return {
    emulator,
    urls,
    run,
    failed,
    async finish(reason, command) {
      const scenario = run?.finish(reason);
      await emulator.close();
      const report = judge(emulator, { startedAt, scenario, command, allowed });
      printer.summary(report, emulator);
      if (flags.report !== undefined) writeReport(flags.report, report);
      return report.passed ? 0 : 1;
    },
  };
}

/** HTTP listens first, since an emulator that has started has replaced the file of `--record`. */
async function startWithHttp(flags: EmulatorFlags, listeners?: Server[]): Promise<Pick<Session, 'emulator' | 'urls'>> {
  const { host, port, token } = httpSettings(flags);
  const own = { host, port: port ?? DEFAULT_HTTP_PORT, portIsAWish: port === undefined };
  let announce = (_: Emulator): void => {};
  const started = new Promise<Emulator>((resolve) => {
    announce = resolve;
  });
  const controls: HttpServer[] = [];
  const closeControls = (): Promise<unknown> => Promise.all(controls.map(({ close }) => close()));
  try {
    for (const place of listeners?.map((listener) => ({ listener })) ?? [own]) {
      controls.push(await serveHttp(started, { ...place, token }));
    }
    const emulator = await startEmulator(emulatorOptions(flags));
    emulator.url = controls[0].url;
    emulator.onClose(closeControls);
    announce(emulator);
    return { emulator, urls: controls.map(({ url }) => url) };
  } catch (error) {
    await closeControls();
    throw error;
  }
}

function allowedCodes({ strict, allow = [] }: EmulatorFlags): string[] | undefined {
  for (const code of allow) {
    if (Object.hasOwn(FINDINGS, code)) continue;
    const hint = didYouMean(code, Object.keys(FINDINGS)) || ' docs/findings.md lists the codes.';
    throw new UsageError(`There is no finding ${code} to allow.${hint}`);
  }
  return strict ? allow : undefined;
}
