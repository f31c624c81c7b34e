import type { Server } from 'node:net';
import type { Writable } from 'node:stream';
import type { Report } from '../../scenarios/reports/report.ts';
import { reportOf } from '../../scenarios/reports/report.ts';
import { isPageFile } from '../../scenarios/reports/write-report.ts';
import type { ScenarioRun } from '../../scenarios/runner/scenario-run.ts';
import type { DroneEvent } from '../../scenarios/vocabulary/events.ts';
import type { HttpServer } from '../http/server.ts';
import { serveHttp } from '../http/server.ts';
import type { Emulator } from '../live/emulator.ts';
import { startEmulatorOn } from '../start-emulator.ts';
import type { TimeSource } from '../time/time-source.ts';
import { wallClock } from '../time/time-source.ts';
import { RECENT_FLIGHT, WHOLE_RUN } from '../trace/trace-builder.ts';
import { warnIfLeftInAir } from './left-in-air.ts';
import type { RunAddresses, SessionOptions } from './options.ts';
import { allowedCodesOf, DEFAULT_HTTP_PORT, httpSettingsOf } from './options.ts';
import { limitUnreadOutput } from './output-limit.ts';
import { createPrinter } from './printer.ts';
import { writeRunReport } from './report-file.ts';
import type { CommandOutcome } from './verdict.ts';
import { fileCheck, judge, numberOf, withoutRealTimes } from './verdict.ts';

/** An emulator whose events are printed, and whose client is judged at the end. Both `serve` and `exec` run one. */
export interface Session {
  emulator: Emulator;
  /** The addresses of the HTTP API, one for each listener and in their order. */
  urls: string[];
  /** The scenario of the options. One that is started later over HTTP does not count towards the report. */
  run: ScenarioRun | undefined;
  /** Resolves if the scenario fails, even after its last step, reaches its `until` or does not apply. */
  decided: Promise<'scenarioFailed' | 'scenarioOver'>;
  /** Closes the emulator, and prints and writes the report. `reason` says why a scenario with steps left was ended. */
  finish(reason: string, command?: CommandOutcome): Promise<Report>;
}

/** What a session takes from the process that it runs in. */
export interface SessionHost {
  /** Decides how much the first lines explain: under `exec`, the client is already pointed at the drone. */
  purpose: 'serve' | 'exec';
  output: Writable;
  /** Sockets to serve HTTP on, in place of the port of the options. The address of the first is printed. With none, there is no HTTP. */
  listeners?: Server[];
  time?: TimeSource;
  addresses?: RunAddresses;
}

export async function startSession(
  options: SessionOptions,
  { purpose, output, listeners, time = wallClock, addresses }: SessionHost,
): Promise<Session> {
  const startedAt = new Date().toISOString();
  const startedMs = wallClock.nowMs();
  const allowed = allowedCodesOf(options);
  const { emulator, urls } = await startWithHttp(options, time, listeners);
  const run = emulator.scenario;

  const printer = createPrinter(output, options.json ?? false);
  printer.ready(emulator, purpose, addresses);
  const mayPrint = limitUnreadOutput(output, (count) =>
    emulator.notice(`${count} events were left out of the output, which was not read. Read it, or send it to a file.`),
  );
  for (const drone of emulator.drones) {
    const print = (event: DroneEvent): void => void (mayPrint() && printer.event(event, numberOf(drone, emulator)));
    for (const event of drone.events) print(event);
    drone.on('event', print);
  }
  const decided: Session['decided'] = new Promise((resolve) => {
    const resolveIfFailed = (): void => void (run?.result.status === 'failed' && resolve('scenarioFailed'));
    run?.done.then(() => (run.hasReachedUntil || run.result.status === 'skipped') && resolve('scenarioOver'));
    emulator.drone.on('step', ({ status }) => status === 'failed' && resolveIfFailed());
    resolveIfFailed();
  });
  return {
    emulator,
    urls,
    run,
    decided,
    async finish(reason, command) {
      // Without a command this is `serve`, which a scenario ends at its verdict, wherever the drone then is.
      const isEndedByScenario = run && options.expectations !== false && run.result.status !== 'running';
      if (!command && !isEndedByScenario) emulator.drones.forEach(warnIfLeftInAir);
      const scenario = run?.finish(reason);
      const judgeRun = (): Report => {
        const realDurationMs = Math.round(wallClock.nowMs() - startedMs);
        return judge(emulator, { startedAt, realDurationMs, scenario, command, allowed });
      };
      emulator.annotate({ kind: 'verdict', verdict: withoutRealTimes(judgeRun()) });
      await emulator.close();
      // Closing writes the end of the recording, which can still fail the run.
      const report = judgeRun();
      try {
        if (options.report !== undefined) writeRunReport(options.report, report, emulator);
      } catch (error) {
        const checks = [...report.checks, fileCheck('report', (error as Error).message, emulator)];
        printer.summary(reportOf({ ...report, checks }), emulator);
        throw error;
      }
      printer.summary(report, emulator);
      return report;
    },
  };
}

/** HTTP listens first, because starting the emulator empties the recording's file, and a busy port must not cost that. */
async function startWithHttp(
  options: SessionOptions,
  time: TimeSource,
  listeners?: Server[],
): Promise<Pick<Session, 'emulator' | 'urls'>> {
  const { httpHost, httpPort, token } = httpSettingsOf(options);
  const own = { host: httpHost, port: httpPort ?? DEFAULT_HTTP_PORT, fallBackToFreePort: httpPort === undefined };
  let announce = (_: Emulator): void => {};
  const started = new Promise<Emulator>((resolve) => {
    announce = resolve;
  });
  const servers: HttpServer[] = [];
  const closeServers = (): Promise<unknown> => Promise.all(servers.map(({ close }) => close()));
  try {
    for (const place of listeners?.map((listener) => ({ listener })) ?? [own]) {
      servers.push(await serveHttp(started, { ...place, token }));
    }
    const { strict, allow, report, json, ...emulatorOptions } = options;
    // Keeping the flight for the dashboard slows the virtual clock by a tenth, so there it starts when that is opened.
    const mayBeWatched = servers.length > 0 && !time.isVirtual;
    const traceLimits = isPageFile(report) ? WHOLE_RUN : mayBeWatched ? RECENT_FLIGHT : undefined;
    const emulator = await startEmulatorOn(time, { ...emulatorOptions, httpPort: undefined }, traceLimits);
    emulator.url = servers[0]?.url;
    emulator.onClose(closeServers);
    announce(emulator);
    return { emulator, urls: servers.map(({ url }) => url) };
  } catch (error) {
    await closeServers();
    throw error;
  }
}
