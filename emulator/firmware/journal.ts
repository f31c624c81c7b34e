import type { DroneEvent, UntimedEvent } from '../../scenarios/vocabulary/events.ts';
import { FINDINGS, type Finding, type FindingCode } from '../../scenarios/vocabulary/findings.ts';

/**
 * A client can cause any number of distinct subjects. Beyond this many for one code, they are counted under the last
 * one.
 */
const MAX_SUBJECTS_PER_CODE = 20;

/** Publishes events with a timestamp, and collects findings. A repeated finding is counted, not published again. */
export class Journal {
  /** The findings, in order of first appearance. */
  readonly findings: Finding[] = [];
  readonly #bySubject = new Map<FindingCode, Map<string, Finding>>();
  readonly #clock: { readonly nowMs: number };
  readonly #publish: (event: DroneEvent) => void;
  readonly #onFinding: (code: FindingCode) => void;

  /** `onFinding` is called for repeats too. */
  constructor(
    clock: { readonly nowMs: number },
    publish: (event: DroneEvent) => void,
    onFinding: (code: FindingCode) => void,
  ) {
    this.#onFinding = onFinding;
    this.#clock = clock;
    this.#publish = publish;
  }

  report(event: UntimedEvent): void {
    this.#publish({ ...event, timeMs: this.#clock.nowMs });
  }

  clear(): void {
    this.findings.length = 0;
    this.#bySubject.clear();
  }

  /**
   * Findings with the same code and `subject`, such as a key's name, are counted as one. If `cause` is a function, it
   * is called only for the first.
   */
  addFinding(code: FindingCode, cause: string | (() => string), subject = ''): void {
    const { nowMs } = this.#clock;
    this.#onFinding(code);
    const subjects = this.#bySubject.get(code) ?? new Map<string, Finding>();
    const known = subjects.get(subject) ?? (subjects.size >= MAX_SUBJECTS_PER_CODE && [...subjects.values()].at(-1));
    if (known) {
      known.count++;
      known.lastMs = nowMs;
      return;
    }
    const { level, cure } = FINDINGS[code];
    const details = { code, level, cause: typeof cause === 'string' ? cause : cause(), cure };
    const finding = { ...details, count: 1, firstMs: nowMs, lastMs: nowMs };
    this.#bySubject.set(code, subjects.set(subject, finding));
    this.findings.push(finding);
    this.report({ type: 'finding', ...details });
  }
}
