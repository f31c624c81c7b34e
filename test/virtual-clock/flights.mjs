import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const CLI = fileURLToPath(new URL('../../dist/bundle/ardrone-emulator.cjs', import.meta.url));
const run = (...args) => {
  const running = promisify(execFile)(process.execPath, [CLI, ...args], { maxBuffer: 2 ** 26 });
  running.child.stdin.end();
  return running;
};

/** Flies a command in the private network of `exec`, and gives its output and summary. It rejects if the run fails. */
export async function fly(command, ...flags) {
  const { stdout, stderr } = await run('exec', '--json', '--timeout', '5min', ...flags, '--', ...command);
  return { stdout, summary: JSON.parse(stderr.trim().split('\n').at(-1)) };
}

/** Where the drone is at the end of a recording, as [x, y, z] in metres. */
export async function endOf(recording) {
  await run('replay', recording, '--csv', `${recording}.csv`);
  const [header, ...rows] = readFileSync(`${recording}.csv`, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return ['x_m', 'y_m', 'z_m'].map((column) => Number(rows.at(-1)[header.indexOf(column)]));
}
