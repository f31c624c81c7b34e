import { STEP_MS } from '../../physics/maths.ts';
import { type OptionRules, resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { runPageOf } from '../trace/html.ts';
import type { FlightTrace } from '../trace/page-data.ts';
import { TraceBuilder, WHOLE_RUN } from '../trace/trace-builder.ts';
import type { TraceListener } from '../trace/trace-entry.ts';
import { csvWriter } from './csv.ts';
import { ExportFile } from './export-file.ts';
import { pcapWriter } from './pcap.ts';
import { RecordingReader } from './recording-reader.ts';
import { ReplayRun } from './replay-run.ts';
import type { ReplayOptions, ReplayResult } from './replay-types.ts';
import { thisProgram } from './stamp.ts';

const PATH = {
  fallback: undefined,
  accepts: (value: unknown): boolean => typeof value === 'string' && value !== '',
  wanted: 'the path of a file',
};
const RULES = {
  csv: PATH,
  csvPeriodMs: {
    fallback: 50,
    accepts: (value) => typeof value === 'number' && value > 0 && value % STEP_MS === 0,
    wanted: `a multiple of ${STEP_MS}`,
  },
  pcap: PATH,
  html: PATH,
} satisfies OptionRules<ReplayOptions>;

export async function replayFile(path: string, options: ReplayOptions): Promise<ReplayResult> {
  const settings = resolveOptions(options, RULES);
  const reader = new RecordingReader(path);
  const { simulation, recordedBy } = reader;
  const files: ExportFile[] = [];
  const open = (to: string | undefined): ExportFile | undefined => {
    if (to === undefined) return undefined;
    const file = new ExportFile(to);
    files.push(file);
    if (files.filter((each) => each.isSameAs(file)).length < 2) return file;
    throw new UsageError(`The exports need a file each, and ${to} is named twice. Give them different names.`);
  };
  try {
    const [csv, pcap, html] = [settings.csv, settings.pcap, settings.html].map(open);
    const trace = html && new TraceBuilder(simulation, WHOLE_RUN);
    const listeners = [
      csv && csvWriter(csv, settings.csvPeriodMs),
      pcap && pcapWriter(pcap, simulation.drones.length),
      trace?.add,
    ];
    const tellAll: TraceListener = (timeMs, entry) => {
      for (const listener of listeners) listener?.(timeMs, entry);
    };
    const run = new ReplayRun(reader, tellAll);
    await run.run();
    if (trace) html.write(Buffer.from(runPageOf(trace.build(originOf(reader)))));
    for (const file of files) file.flush();
    const { difference = null, matched } = run.navdata;
    return {
      identical: !difference,
      difference,
      pathDifference: run.path,
      packets: matched,
      durationMs: simulation.timeMs,
      drones: simulation.drones.length,
      ending: reader.ending,
      formatVersion: reader.version,
      recordedBy,
      replayedBy: thisProgram(),
    };
  } finally {
    for (const file of files) file.close();
    await reader.close();
  }
}

/** Gives the flight of a recording as a report page shows it. */
export async function traceOfRecording(path: string): Promise<FlightTrace> {
  const reader = new RecordingReader(path);
  try {
    const trace = new TraceBuilder(reader.simulation, WHOLE_RUN);
    await new ReplayRun(reader, trace.add).run();
    return trace.build(originOf(reader));
  } finally {
    await reader.close();
  }
}

const originOf = ({ version, ending }: RecordingReader): Pick<FlightTrace, 'source' | 'ending'> => ({
  source: version === 1 ? 'simulated' : 'recorded',
  ending: ending === 'closed' ? ending : 'cut',
});
