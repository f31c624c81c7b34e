import { spawn } from 'node:child_process';
import { readlinkSync } from 'node:fs';

/** A tool did not do its job. The message is its own complaint. */
export class ToolFailure extends Error {}

/** A network namespace, and every process in it. */
export interface Namespace {
  /** Of the process that keeps it. */
  pid: number;
  /** Kills whatever is still inside. The same happens when this process dies, however it dies. */
  close(): Promise<void>;
}

/**
 * Holds the namespace until its input ends, then kills the other processes in it, going round again for any that were
 * forked meanwhile. It kills nothing before a first line of input confirms that the namespace is a new one.
 */
const KEEPER = `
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

/** Detached, a tool misses the signals meant for the job. In the C locale, its complaints can be recognised. */
function startTool([program, ...args]: string[]) {
  const child = spawn(program, args, { detached: true, cwd: '/', env: { PATH: process.env.PATH, LC_ALL: 'C' } });
  let complaint = '';
  child.stdin.on('error', () => {});
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    complaint += text;
  });
  const ended = new Promise<{ ok: boolean; failure: ToolFailure }>((resolve) => {
    child.on('error', ({ message }) => resolve({ ok: false, failure: new ToolFailure(message) }));
    child.on('close', (status, signal) => {
      const failure = new ToolFailure(complaint || `${program} ended with ${signal ?? `status ${status}`}`);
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
  const { child, ended } = startTool([...unshare, '/bin/sh', '-c', KEEPER, 'ardrone-emulator-network']);
  const close = async (): Promise<void> => {
    child.stdin.end();
    await ended;
  };
  await new Promise((resolve, reject) => {
    child.stdout.once('data', resolve);
    ended.then(({ failure }) => reject(failure));
  });
  const { pid } = child;
  if (pid === undefined || !isElsewhere(pid)) {
    await close();
    throw new ToolFailure('unshare made no network namespace that /proc shows');
  }
  child.stdin.write('\n');
  return { pid, close };
}

function isElsewhere(pid: number): boolean {
  try {
    // The /proc of another PID namespace would describe other processes under the same numbers.
    if (readlinkSync('/proc/self') !== String(process.pid)) return false;
    return readlinkSync(`/proc/${pid}/ns/net`) !== readlinkSync('/proc/self/ns/net');
  } catch {
    return false;
  }
}
