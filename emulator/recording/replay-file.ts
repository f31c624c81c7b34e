import { setImmediate } from 'node:timers/promises';
import * as z from 'zod';
import { STEP_MS } from '../../physics/maths.ts';
import { packageVersion } from '../../scenarios/files/package-file.ts';
import { checkValue } from '../../scenarios/support/check-value.ts';
import { type OptionRules, resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Simulation } from '../core/simulation.ts';
import { decodeEntry } from './entries.ts';
import { ExportFile } from './export-file.ts';
import { FORMAT_VERSION, MAX_GAP_MS } from './format.ts';
import { Player } from './player.ts';
import { RecordingFile } from './recording-file.ts';
import type { ReplayOptions, ReplayResult } from './replay-types.ts';
import { simulationFrom } from './setup.ts';

/** The replay yields to the event loop after this many entries, so that it does not block the caller's other work. */
const ENTRIES_PER_TURN = 500;

const isPath = (value: unknown): boolean => typeof value === 'string' && value !== '';
const RULES = {
  csv: { fallback: undefined, accepts: isPath, wanted: 'the path of a file' },
  csvPeriodMs: {
    fallback: 50,
    accepts: (value) => typeof value === 'number' && value > 0 && value % STEP_MS === 0,
    wanted: `a multiple of ${STEP_MS}`,
  },
  pcap: { fallback: undefined, accepts: isPath, wanted: 'the path of a file' },
} satisfies OptionRules<ReplayOptions>;

const version = z.string().regex(/^[\w.+-]{1,64}$/, 'Give a version number.');

export async function replayFile(path: string, options: ReplayOptions): Promise<ReplayResult> {
  const settings = resolveOptions(options, RULES);
  const file = new RecordingFile(path);
  const opened: { close(): unknown }[] = [file];
  const closeAtEnd = <Resource extends { close(): unknown }>(resource: Resource): Resource => {
    opened.push(resource);
    return resource;
  };
  try {
    const recordedBy = readStamp(file, path);
    const setup = readHeaderLine(file);
    const simulation = closeAtEnd(file.atCurrentLine(() => simulationFrom(setup)));
    const [csv, pcap] = [settings.csv, settings.pcap].map((to) => (to ? closeAtEnd(new ExportFile(to)) : undefined));
    if (csv && pcap?.isSameAs(csv)) throw new UsageError('The table and the capture need a file each. Name two.');

    const player = new Player(simulation, { csv, csvPeriodMs: settings.csvPeriodMs, pcap });
    const ending = await playEntries(file, simulation, player);
    csv?.flush();
    pcap?.flush();
    const { difference = null, matched } = player.comparison;
    return {
      identical: !difference,
      difference,
      packets: matched,
      durationMs: simulation.timeMs,
      drones: simulation.drones.length,
      ending,
      recordedBy,
      replayedBy: { release: packageVersion(), node: process.version },
    };
  } finally {
    for (const resource of opened) await resource.close();
  }
}

function readHeaderLine(file: RecordingFile): unknown {
  const value = file.next();
  if (value === undefined) throw file.lineError('It ends before the flight begins.');
  return value;
}

function readStamp(file: RecordingFile, path: string): ReplayResult['recordedBy'] {
  const stamp = readHeaderLine(file);
  const format = file.atCurrentLine(() => checkValue(stamp, z.object({ version: z.int().min(1) }), 'stamp'));
  if (format.version !== FORMAT_VERSION) {
    throw new UsageError(
      `${path} has format version ${format.version}, and this release reads ${FORMAT_VERSION}. Upgrade ardrone-emulator.`,
    );
  }
  return file.atCurrentLine(() => checkValue(stamp, z.object({ release: version, node: version }), 'stamp'));
}

async function playEntries(
  file: RecordingFile,
  simulation: Simulation,
  player: Player,
): Promise<ReplayResult['ending']> {
  for (let line = file.next(), entries = 1; line !== undefined; line = file.next(), entries++) {
    const { timeMs, entry } = file.atCurrentLine(() => decodeEntry(line));
    if (timeMs < simulation.timeMs || timeMs > simulation.timeMs + MAX_GAP_MS) {
      throw file.lineError(`Its time is not within the ${MAX_GAP_MS} ms after that of the line before.`);
    }
    player.advanceTo(timeMs);
    file.atCurrentLine(() => player.play(entry));
    if (entry.kind === 'end') {
      if (file.next() !== undefined || file.endsMidLine) throw file.lineError('It comes after the end.');
      player.comparison.endTick(timeMs);
      return 'closed';
    }
    if (entries % ENTRIES_PER_TURN === 0) await setImmediate();
  }
  player.comparison.endTick(simulation.timeMs, true);
  return file.endsMidLine ? 'torn' : 'cut';
}
