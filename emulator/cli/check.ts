import { escapedJson } from '../../scenarios/support/text.ts';
import type { CheckHooks } from '../check/check.ts';
import { DEFAULT_OUT, check as runCheck } from '../check/check.ts';
import type { CheckOptions } from '../check/options.ts';
import { summaryOf } from '../check/summary.ts';
import { printError, STOP_SIGNALS } from './exit-status.ts';
import type { CheckFlags } from './flags.ts';
import { durationOf, numeric, sessionOptionsOf } from './flags.ts';

/** What a shell gives for Ctrl-C. An interrupted check that has found nothing has not passed either. */
const INTERRUPTED = 130;
const WIDEST = 120;
const BAR_WIDTH = 30;

/** Runs `check`, and gives its exit status. */
export async function check(flags: CheckFlags, command: string[]): Promise<number> {
  const { shard, out = DEFAULT_OUT, json } = flags;
  // `runCheck` validates each value.
  const options = {
    ...sessionOptionsOf(flags),
    command,
    shard,
    out,
    clock: flags.clock,
    network: flags.network,
    flights: numeric(flags.flights),
    jobs: numeric(flags.jobs),
    timeoutMs: await durationOf(flags.timeout, '--timeout'),
  } as CheckOptions;
  const stop = new AbortController();
  for (const signal of STOP_SIGNALS) process.on(signal, () => stop.abort());
  const { stderr, stdout } = process;
  const startMs = performance.now();
  let hasExplained = false;
  const onProgress: CheckHooks['onProgress'] = (progress) => {
    if (!hasExplained && !json)
      stderr.write(
        'Your program is being run many times, so whatever else it does, such as writing files, happens each time.\n',
      );
    hasExplained = true;
    if (stderr.isTTY) stderr.write(`\r\x1b[K${progressLine(progress)}`);
  };
  const report = await runCheck(options, { signal: stop.signal, onProgress, onWarning: printError }).finally(
    () => stderr.isTTY && stderr.write('\r\x1b[K'),
  );
  const width = Math.max(60, Math.min(stdout.columns || WIDEST, WIDEST));
  console.log(
    json ? escapedJson(report) : summaryOf(report, { folder: out, realMs: performance.now() - startMs, width }),
  );
  if (report.problems.length > 0) return 1;
  return report.interrupted ? INTERRUPTED : 0;
}

function progressLine({
  flights,
  trials,
  planned,
  problems,
}: Parameters<NonNullable<CheckHooks['onProgress']>>[0]): string {
  const filled = Math.round((BAR_WIDTH * trials) / Math.max(planned, 1));
  return `[${'#'.repeat(filled).padEnd(BAR_WIDTH, '.')}] flights: ${flights}, problems: ${problems}`;
}
