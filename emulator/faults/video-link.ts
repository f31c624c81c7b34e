import type { ParsedAction } from '../../scenarios/vocabulary/actions.ts';

/** The emulated TCP waits 200 ms for each segment of 1460 bytes that is lost. */
const KILOBITS_PER_SEGMENT = (1460 * 8) / 1000;
const RETRY_S = 0.2;

/** About how much video can pass a link fault, which the dynamic bitrate adapts to. */
export function videoKbitPerSUnder(link: NonNullable<ParsedAction['link']>): number {
  const { port, direction, blackout, loss = 0, bandwidth = Infinity } = link;
  if ((port !== 'all' && port !== 'video') || direction === 'up') return Infinity;
  if (blackout) return 0;
  // The wait doubles with each further loss of a segment, so from 50 % on its mean has no bound.
  const waitS = loss < 50 ? (RETRY_S * loss) / (100 - 2 * loss) : Infinity;
  return waitS === 0 ? bandwidth : 1 / (1 / bandwidth + waitS / KILOBITS_PER_SEGMENT);
}
