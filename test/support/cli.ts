import { AsyncLocalStorage } from 'node:async_hooks';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { aroundEach, onTestFinished } from 'vitest';
import { bundledFile } from '../../scenarios/files/package-file.ts';
import { eventually } from './sockets.ts';

export const CLI = bundledFile('ardrone-emulator.cjs');

const running = new AsyncLocalStorage();

/** Lets the tests of a file be concurrent. Vitest's own `onTestFinished` cannot tell such tests apart. */
export const allowConcurrentPrograms = () => aroundEach((runTest, context) => running.run(context, runTest));
export const afterThisTest = (cleanUp) => (running.getStore()?.onTestFinished ?? onTestFinished)(cleanUp);

/** Starts a program that ends with the test. `output` fills as it runs, and `ended` adds its exit status. */
export function startProgram(command, args, options = {}) {
  const child = spawn(command, args, options);
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) {
    child[name]?.setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  afterThisTest(() => void child.kill('SIGKILL'));
  return { child, output, ended: once(child, 'close').then(([status, signal]) => ({ ...output, status, signal })) };
}

export const startCli = (args, options) => startProgram(process.execPath, [CLI, ...args], options);
export const runCli = (args, options) => startCli(args, options).ended;

/** The command on free ports with --json, once it is ready. */
export async function serveJson(...args) {
  const cli = startCli(['--json', '--port-offset', 'auto', '--http-port', '0', ...args]);
  const events = () => cli.output.stdout.split('\n').slice(0, -1).map(JSON.parse);
  const ready = await eventually(() => events()[0] ?? Promise.reject(new Error(`Not ready: ${cli.output.stderr}`)));
  return { ...cli, ready, events };
}
