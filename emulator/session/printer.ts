import type { Writable } from 'node:stream';
import type { Service } from '../../protocol/ports.ts';
import { PORT_NAMES, PORTS, SERVICES } from '../../protocol/ports.ts';
import { type Check, describeFinding, type Report } from '../../scenarios/reports/report.ts';
import { escapeControlsInLines, escapedJson } from '../../scenarios/support/text.ts';
import { describeEvent } from '../../scenarios/vocabulary/describe-event.ts';
import type { DroneEvent } from '../../scenarios/vocabulary/events.ts';
import { formatSeconds } from '../../scenarios/vocabulary/history.ts';
import type { Drone } from '../core/drone.ts';
import type { Endpoint } from '../live/drone-server.ts';
import type { Emulator } from '../live/emulator.ts';
import { reachableAddress } from '../network/addresses.ts';
import type { RunAddresses } from './options.ts';
import { ownCommand } from './own-command.ts';

const WATCHDOG_REPEAT_MS = 2000;

const hasTcpVideo = (drone: Drone): boolean => drone.io.profile.paveHeaderBytes !== undefined;
const label = (drone: number | undefined): string => (drone === undefined ? '' : `drone ${drone}: `);

/** Tells a person, or a program, what the emulator is doing. */
export interface Printer {
  ready(emulator: Emulator, purpose: 'serve' | 'exec', addresses?: RunAddresses): void;
  /** `drone` is the drone's number, and is given only when there are several. */
  event(event: DroneEvent, drone: number | undefined): void;
  summary(report: Report, emulator: Emulator): void;
}

export function createPrinter(output: Writable, json: boolean): Printer {
  // A reader that goes away, as `head` does, is no reason to stop flying.
  output.on('error', () => {});
  const print = (text: string): void => void output.write(`${escapeControlsInLines(text)}\n`);
  if (json) {
    return {
      ready({ host, ports, url, endpoints }, _, addresses) {
        const drones = endpoints.length > 1 ? endpoints.map(({ host, ports }) => ({ host, ports })) : undefined;
        print(escapedJson({ type: 'ready', host, ports, url, drones, ...addresses }));
      },
      event: (event, drone) => print(escapedJson({ ...event, drone })),
      summary: ({ version, name, startedAt, settings, ...verdict }) =>
        print(escapedJson({ type: 'summary', ...verdict })),
    };
  }
  const repeatFilters: ((event: DroneEvent) => boolean)[] = [];
  return {
    ready: (emulator, purpose, addresses) =>
      print((purpose === 'serve' ? serveReadyLines(emulator) : execReadyLines(emulator, addresses)).join('\n')),
    summary: (report, emulator) =>
      print(
        [
          ...describeDurations(report, emulator),
          ...listFindings(report),
          ...describeMishaps(emulator),
          ...describeVerdict(report),
        ].join('\n'),
      ),
    event(event, drone) {
      repeatFilters[drone ?? 0] ??= watchdogRepeatFilter();
      if (repeatFilters[drone ?? 0](event)) return;
      print(`${(event.timeMs / 1000).toFixed(2).padStart(8)} s  ${label(drone)}${describeEvent(event)}`);
    },
  };
}

/** A client with a slow keep-alive trips the watchdog twice a second. A person needs to read that only once. */
function watchdogRepeatFilter(): (event: DroneEvent) => boolean {
  let lastTripMs = -Infinity;
  let repeating = false;
  return (event) => {
    if (event.type !== 'link') return false;
    if (event.link === 'lost') repeating = false;
    if (event.link === 'watchdog') {
      repeating = event.timeMs - lastTripMs < WATCHDOG_REPEAT_MS;
      lastTripMs = event.timeMs;
    }
    return repeating;
  };
}

function describePorts({ ports, drone }: Endpoint): string {
  const numbersByTitle = new Map<string, number[]>();
  for (const name of PORT_NAMES) {
    const { label, protocol, transport }: Service = SERVICES[name];
    const title = protocol ?? (label && `${label} ${transport[drone.io.profile.model]?.toUpperCase()}`);
    const port = ports[name];
    if (title && port) numbersByTitle.set(title, [...(numbersByTitle.get(title) ?? []), port]);
  }
  return `  ${[...numbersByTitle].map(([title, numbers]) => `${title} ${numbers.join(' and ')}`).join(', ')}`;
}

function heading({ host, drone }: Emulator): string {
  const { model, version } = drone.io.profile;
  return `AR.Drone ${model}, firmware ${version}, listening on ${host}`;
}

/** Lists the drones after the first. A drone's ports are listed only if they differ from the first drone's. */
function furtherDrones({ ports, endpoints }: Emulator): string[] {
  return endpoints
    .slice(1)
    .flatMap((each) => [
      `Drone ${each.drone.number} is listening on ${each.host}`,
      ...(each.ports.at === ports.at ? [] : [describePorts(each)]),
    ]);
}

function describeClock({ clock }: Emulator): string[] {
  if (clock.paused) return ['The clock is paused. Resume or step it there, or over HTTP.'];
  return clock.speed === 1 ? [] : [`Time runs at ${clock.speed} times its real speed.`];
}

function execReadyLines(emulator: Emulator, { name, published = [] }: Partial<RunAddresses> = {}): string[] {
  return [
    heading(emulator),
    ...furtherDrones(emulator),
    `Watch it at ${emulator.url}`,
    ...published.map(({ hostPort, port }) => `The command's port ${port} is at http://127.0.0.1:${hostPort}`),
    ...(name === undefined ? [] : [`For a second terminal in its network: ${ownCommand().join(' ')} attach ${name}`]),
    ...describeClock(emulator),
  ];
}

/** The line for a shell that sets the variables from which ar-drone, and clients written for `exec`, take the address. */
function addressVariablesLine(address: string): string {
  const names = ['DEFAULT_DRONE_IP', 'ARDRONE_HOST'];
  return process.platform === 'win32'
    ? names.map((name) => `$env:${name}='${address}'`).join('; ')
    : `export ${names.map((name) => `${name}=${address}`).join(' ')}`;
}

function serveReadyLines(emulator: Emulator): string[] {
  const { host, ports, drone } = emulator;
  const address = reachableAddress(host);
  const where = ports.at === PORTS.at ? '' : ' and the ports above';
  return [
    heading(emulator),
    describePorts(emulator),
    ...furtherDrones(emulator),
    `Point a client at ${address}${where}:`,
    ...(where
      ? []
      : [`  ${addressVariablesLine(address)}`, `  require('ar-drone').createClient({ ip: '${address}' })`]),
    ...(hasTcpVideo(drone) ? [`  ffplay tcp://${address}:${ports.video}`] : []),
    `If its address is fixed, or it binds port 5554 itself: ${ownCommand().join(' ')} exec -- COMMAND`,
    `Watch and fly it at ${emulator.url}`,
    ...describeClock(emulator),
    'Ctrl-C stops it.',
  ];
}

function describeDurations({ durationMs, realDurationMs }: Report, { time }: Emulator): string[] {
  if (!time.isVirtual) return [];
  return [`Simulated ${formatSeconds(durationMs)} in ${formatSeconds(realDurationMs)} of real time.`];
}

function listFindings({ findings }: Report): string[] {
  if (findings.length === 0) return ['No findings.'];
  return ['Findings:', ...findings.map((finding) => `  ${describeFinding(finding)}\n    ${finding.cure}`)];
}

/** A crash by a fault, or a silent client, is no finding. But "No findings" alone would suggest that all went well. */
function describeMishaps(emulator: Emulator): string[] {
  return emulator.drones.flatMap((drone) => {
    const who = emulator.drones.length > 1 ? `Drone ${drone.number}` : 'The drone';
    if (drone.commands.length === 0) return `${who} received no command.`;
    const crash = drone.events.findLast(({ type }) => type === 'crash');
    return crash ? `${who} crashed at ${formatSeconds(crash.timeMs)}.` : [];
  });
}

/** The word "passed" is kept for a run whose exit status is 0. */
function describeVerdict({ name, passed, checks, notApplicable, caveats = [] }: Report): string[] {
  const failures = (...kinds: Check['kind'][]) =>
    checks.flatMap(({ kind, failure }) => (failure && kinds.includes(kind) ? [failure] : []));
  const [failure] = failures('step', 'rule');
  const lines = failures('command', 'file').map(({ message }) => message);
  const warnings = checks.filter(({ kind, failure }) => kind === 'strict' && failure).map(({ label }) => label);
  if (warnings.length > 0) lines.push(`Failed under --strict: ${warnings.join(', ')}. --allow CODE lets one pass.`);
  if (failure) {
    const explanation = [failure.message, ...failure.details].map((line) => `  ${line}`);
    return [...lines, `The scenario ${name} failed at ${formatSeconds(failure.timeMs)}:`, ...explanation];
  }
  if (notApplicable) return [...lines, `The scenario ${name} does not apply, and was skipped:`, `  ${notApplicable}`];
  if (!checks.some(({ kind }) => kind === 'step')) return lines;
  if (passed) return [...caveats, `The scenario ${name} passed.`];
  return [`The scenario ${name} found nothing wrong, but the run failed:`, ...lines.map((line) => `  ${line}`)];
}
