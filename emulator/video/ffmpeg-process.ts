import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';

const MAX_STDERR_CHARACTERS = 1000;

/** An ffmpeg child process. It cannot outlive this process: however that ends, the pipes close and ffmpeg exits. */
export class FfmpegProcess {
  /** Resolves when the process has exited. `how` describes the exit, for error messages. */
  readonly ended: Promise<{ ok: boolean; how: string }>;
  readonly #child: ChildProcessWithoutNullStreams;

  constructor(path: string, args: string[], onOutput: (chunk: Buffer) => void) {
    // In its own process group, ffmpeg does not get the terminal's Ctrl-C, which would look like an encoder failure. On
    // Windows, hiding its console does the same.
    const child = spawn(path, args, { detached: process.platform !== 'win32', windowsHide: true });
    this.#child = child;
    let stderr = '';
    this.ended = new Promise((resolve) => {
      child.on('error', ({ code }: NodeJS.ErrnoException) => {
        resolve({ ok: false, how: code === 'ENOENT' ? 'was not found' : `could not be started (${code})` });
      });
      child.on('close', (status, signal) => {
        const how = signal ? `was ended by ${signal}` : `exited with status ${status}`;
        const lastLine = stderr.trim().split('\n').at(-1);
        resolve({ ok: status === 0, how: lastLine ? `${how} (${lastLine})` : how });
      });
    });
    // A broken pipe only means that the process has exited, which `ended` reports in more detail.
    child.stdin.on('error', () => {});
    child.stdout.on('data', onOutput);
    child.stderr.on('data', (chunk: Buffer) => {
      stderr = (stderr + chunk).slice(-MAX_STDERR_CHARACTERS);
    });
  }

  write(bytes: Uint8Array): void {
    this.#child.stdin.write(bytes);
  }

  async kill(): Promise<void> {
    // A child that failed to start has no pid, and Node would signal our own process group instead.
    if (this.#child.pid !== undefined) this.#child.kill('SIGKILL');
    // If the path names a wrapper script, closing the pipes is what ends the ffmpeg that it started.
    for (const pipe of this.#child.stdio) pipe?.destroy();
    await this.ended;
  }
}
