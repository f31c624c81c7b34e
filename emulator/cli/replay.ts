import { escapeControls, escapedJson } from '../../scenarios/support/text.ts';
import { type NavdataDifference, type ReplayResult, replay as replayFile } from '../recording/replay.ts';
import { numeric, type ReplayFlags } from './flags.ts';

const DIFFERENCES: Record<NavdataDifference['packet'], string> = {
  changed: 'a packet has other bytes',
  missing: 'a recorded packet was not sent',
  extra: 'a packet was sent that was not recorded',
};

/** Gives the exit status: 0 if navdata is identical, and 1 if it is not. */
export async function replay(file: string, flags: ReplayFlags): Promise<number> {
  const { csv, pcap, html } = flags;
  // The library checks the period.
  const csvPeriodMs = numeric(flags['csv-period']) as number | undefined;
  const result = await replayFile(file, { csv, csvPeriodMs, pcap, html });
  const written = [csv, pcap, html].flatMap((path) => (path === undefined ? [] : `Wrote ${path}.`));
  const lines = [...verdict(result), ...caveats(result), ...written];
  console.log(flags.json ? escapedJson({ type: 'replay', ...result }) : lines.map(escapeControls).join('\n'));
  return result.identical ? 0 : 1;
}

const seconds = (timeMs: number): string => `${(timeMs / 1000).toFixed(3)} s`;
const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;

function verdict(result: ReplayResult): string[] {
  const { difference, packets, durationMs, drones } = result;
  if (difference) {
    const { timeMs, drone, packet } = difference;
    return [
      `Navdata differs from ${seconds(timeMs)} on, first for drone ${drone}: ${DIFFERENCES[packet]}. Before that, ${count(packets, 'packet')} matched.`,
      ...describePath(result),
      likelyCause(result),
      result.formatVersion === 1
        ? 'A recording of format version 1 holds only inputs, so exports show this replay and not the recorded flight.'
        : 'Exports show the flight as it was recorded.',
    ];
  }
  const flight = `${seconds(durationMs)} of ${count(drones, 'drone')}`;
  if (packets === 0) return [`Replayed ${flight}. No navdata was sent, so there was nothing to compare.`];
  return [`Replayed ${flight}. Navdata is identical: ${count(packets, 'packet')}.`];
}

function describePath({ pathDifference, drones }: ReplayResult): string[] {
  if (!pathDifference) return [];
  const { distanceM, timeMs, drone } = pathDifference;
  if (distanceM === 0) return ['The path is the same, to 0.1 mm.'];
  const distance = distanceM < 1 ? `${(1000 * distanceM).toFixed(1)} mm` : `${distanceM.toFixed(2)} m`;
  return [`The path differs by up to ${distance}, at ${seconds(timeMs)}${drones > 1 ? ` for drone ${drone}` : ''}.`];
}

function likelyCause({ recordedBy, replayedBy, pathDifference }: ReplayResult): string {
  const consequence =
    pathDifference?.distanceM === 0
      ? 'The two fly alike but fill navdata differently, so this difference is expected.'
      : 'The two may fly differently, or fill navdata differently.';
  if (recordedBy.release !== replayedBy.release) {
    return `It was recorded by release ${recordedBy.release}, and this is ${replayedBy.release}. ${consequence}`;
  }
  if (recordedBy.build !== replayedBy.build) {
    return `It was recorded by another build of release ${recordedBy.release} than this one. ${consequence}`;
  }
  if (recordedBy.node !== replayedBy.node) {
    return `It was recorded by this release, but on Node ${recordedBy.node}, and this is ${replayedBy.node}, whose mathematics may round differently. Replay it on that version.`;
  }
  return 'It was recorded by this build on this version of Node, so the file was changed, or the emulator has a bug.';
}

function caveats({ ending, durationMs }: ReplayResult): string[] {
  if (ending === 'closed') return [];
  const torn = ending === 'torn' ? ' Its last entry is torn, and was left out.' : '';
  return [`The recording stops at ${seconds(durationMs)} without an end, as after a kill or on a full disk.${torn}`];
}
