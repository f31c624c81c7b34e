import type { TraceListener } from '../trace/trace-entry.ts';
import type { Truth } from '../trace/truth.ts';
import type { ExportFile } from './export-file.ts';

/**
 * Every cell is a number or a fixed word, never text from a client. No cell needs quoting, and a spreadsheet cannot
 * take one for a formula.
 */
const COLUMNS: Record<string, (truth: Truth) => string | number> = {
  flight: ({ flight }) => flight,
  x_m: ({ xM }) => xM.toFixed(4),
  y_m: ({ yM }) => yM.toFixed(4),
  z_m: ({ zM }) => zM.toFixed(4),
  vx_m_per_s: ({ xMps }) => xMps.toFixed(4),
  vy_m_per_s: ({ yMps }) => yMps.toFixed(4),
  vz_m_per_s: ({ zMps }) => zMps.toFixed(4),
  roll_deg: ({ rollDeg }) => rollDeg.toFixed(2),
  pitch_deg: ({ pitchDeg }) => pitchDeg.toFixed(2),
  yaw_deg: ({ yawDeg }) => yawDeg.toFixed(2),
  battery_percent: ({ batteryPercent }) => batteryPercent,
  link: ({ link }) => link,
  emergency: ({ emergency }) => emergency ?? '',
  crashed: ({ crashed }) => Number(crashed),
  powered: ({ powered }) => Number(powered),
};

/** Writes the true flight as a table, with a row for each drone and period. */
export function csvWriter(file: ExportFile, periodMs: number): TraceListener {
  const writeRow = (cells: (string | number)[]): void => file.write(Buffer.from(`${cells.join()}\n`));
  writeRow(['time_s', 'drone', ...Object.keys(COLUMNS)]);
  return (timeMs, entry) => {
    if (entry.kind !== 'truth' || timeMs % periodMs !== 0) return;
    writeRow([(timeMs / 1000).toFixed(3), entry.drone, ...Object.values(COLUMNS).map((cell) => cell(entry.truth))]);
  };
}
