import { spawn } from 'node:child_process';
import { readlinkSync } from 'node:fs';

/** A system tool, such as unshare or ip, failed. The message is its standard error, if it wrote any. */
export class ToolFailure extends Error {}

/** A network namespace, and every process in it. */
export interface Namespace {
  /** The id of the process that holds the namespace open. */
  pid: number;
  /** Kills whatever is still inside. The same happens when this process dies, however it dies. */
  close(): Promise<void>;
}

/**
 * A shell script that holds the namespace open until its input ends. It then kills the other processes in the
 * namespace, and repeats that for any that were forked meanwhile. It kills nothing unless a first line of input has
 * confirmed that the namespace is a new one.
 */
const HOLDER_SCRIPT = `
echo
read -r _ || exit
read -r _
round=0 found=yes
while [ "$found" ] && [ $((round += 1)) -le 1000 ]; do
  found=
  for process in /proc/[0-9]*; do
    [ "$process" != /proc/$$ ] && [ "$process/ns/net" -ef /proc/$$/ns/net ] && kill -KILL "\${process#/proc/}" && found=yes
  done
done 2>/dev/null`;

/** The tool is detached so that it gets no signals meant for the job. The C locale lets `diagnose` match its errors. */
function startTool([program, ...args]: string[]) {
  const child = spawn(program, args, { detached: true, cwd: '/', env: { PATH: process.env.PATH, LC_ALL: 'C' } });
  let errorOutput = '';
  child.stdin.on('error', () => {});
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    errorOutput += text;
  });
  const ended = new Promise<{ ok: boolean; failure: ToolFailure }>((resolve) => {
    child.on('error', ({ message }) => resolve({ ok: false, failure: new ToolFailure(message) }));
    child.on('close', (status, signal) => {
      const failure = new ToolFailure(errorOutput || `${program} ended with ${signal ?? `status ${status}`}`);
      resolve({ ok: status === 0, failure });
    });
  });
  return { child, ended };
}

/** Runs a tool to its end, and gives its output. */
export async function runTool(command: string[], input = ''): Promise<string> {
  const { child, ended } = startTool(command);
  const output = child.stdout.setEncoding('utf8').toArray();
  child.stdin.end(input);
  const { ok, failure } = await ended;
  if (!ok) throw failure;
  return (await output).join('');
}

/** `unshare` is the start of a command line that runs the rest in a new network namespace. */
export async function openNamespace(unshare: string[]): Promise<Namespace> {
  const { child, ended } = startTool([...unshare, '/bin/sh', '-c', HOLDER_SCRIPT, 'ardrone-emulator-network']);
  const close = async (): Promise<void> => {
    child.stdin.end();
    await ended;
  };
  await new Promise((resolve, reject) => {
    child.stdout.once('data', resolve);
    ended.then(({ failure }) => reject(failure));
  });
  const { pid } = child;
  if (pid === undefined || !isInOtherNamespace(pid)) {
    await close();
    throw new ToolFailure('unshare made no network namespace that /proc shows');
  }
  child.stdin.write('\n');
  return { pid, close };
}

function isInOtherNamespace(pid: number): boolean {
  try {
    // The /proc of another PID namespace would describe other processes under the same numbers.
    if (readlinkSync('/proc/self') !== String(process.pid)) return false;
    return readlinkSync(`/proc/${pid}/ns/net`) !== readlinkSync('/proc/self/ns/net');
  } catch {
    return false;
  }
}
