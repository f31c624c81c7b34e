import type { DroneEvent, UntimedEvent } from '../../scenarios/vocabulary/events.ts';
import { FINDINGS, type Finding, type FindingCode } from '../../scenarios/vocabulary/findings.ts';

/** A client can invent subjects without end; past this many for one code, they are counted with the last. */
const MAX_SUBJECTS_PER_CODE = 20;

/** Stamps events with the time, and counts repeated findings instead of repeating them. */
export class Journal {
  /** In order of first appearance. */
  readonly findings: Finding[] = [];
  readonly #bySubject = new Map<FindingCode, Map<string, Finding>>();
  readonly #clock: { readonly nowMs: number };
  readonly #publish: (event: DroneEvent) => void;
  readonly #onFinding: (code: FindingCode) => void;

  /** `onFinding` hears of repeats too. */
  constructor(
    clock: { readonly nowMs: number },
    publish: (event: DroneEvent) => void,
    onFinding: (code: FindingCode) => void,
  ) {
    this.#onFinding = onFinding;
    this.#clock = clock;
    this.#publish = publish;
  }

  report(happening: UntimedEvent): void {
    this.#publish({ ...happening, timeMs: this.#clock.nowMs });
  }

  clear(): void {
    this.findings.length = 0;
    this.#bySubject.clear();
  }

  /** Findings with the same code and `subject`, such as a key's name, are one finding. `cause` runs only for the first. */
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
    const told = { code, level, cause: typeof cause === 'string' ? cause : cause(), cure };
    const finding = { ...told, count: 1, firstMs: nowMs, lastMs: nowMs };
    this.#bySubject.set(code, subjects.set(subject, finding));
    this.findings.push(finding);
    this.report({ type: 'finding', ...told });
  }
}
