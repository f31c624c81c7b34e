import type { AtCommand } from '../../protocol/at/commands.ts';
import type { ParsedCondition } from '../../scenarios/vocabulary/conditions.ts';
import type { DroneEvent } from '../../scenarios/vocabulary/events.ts';
import type { FindingCode } from '../../scenarios/vocabulary/findings.ts';
import type { DroneState } from '../../scenarios/vocabulary/state.ts';
import { type TickSnapshot, watch } from '../../scenarios/vocabulary/watch.ts';

interface Observer {
  listener(snapshot: TickSnapshot): void;
  /** Is called when the simulation is closed. */
  onClose?(): void;
  /** The commands, events and findings since the listener was last called, or since it was added. */
  commands: AtCommand[];
  events: DroneEvent[];
  findings: FindingCode[];
}

/** The listeners that get a snapshot of one drone after each tick. No snapshot is made while there are none. */
export class Observers {
  readonly #observers = new Set<Observer>();
  readonly #takeSnapshot: () => TickSnapshot;
  #closed = false;

  constructor(takeSnapshot: () => TickSnapshot) {
    this.#takeSnapshot = takeSnapshot;
  }

  add(listener: Observer['listener'], onClose?: () => void): () => void {
    const observer = { listener, onClose, commands: [], events: [], findings: [] };
    if (this.#closed) onClose?.();
    else this.#observers.add(observer);
    return () => this.#observers.delete(observer);
  }

  /**
   * Resolves with the state at the first tick at which the condition holds. `explain` builds the error for a time-out
   * or a closed simulation.
   */
  waitFor(
    condition: ParsedCondition,
    { timeoutMs, signal }: { timeoutMs: number; signal: AbortSignal | undefined },
    explain: (seen: string, timedOut: boolean) => Error,
  ): Promise<DroneState> {
    signal?.throwIfAborted();
    const watched = watch(condition);
    const start = this.#takeSnapshot();
    if (watched.holds(start)) return Promise.resolve(start.state);
    return new Promise((resolve, reject) => {
      const stop = this.add(
        (snapshot) => {
          if (watched.holds(snapshot)) resolve(snapshot.state);
          else if (snapshot.state.timeMs - start.state.timeMs >= timeoutMs)
            reject(explain(watched.describeActual(snapshot), true));
          else return;
          stop();
          signal?.removeEventListener('abort', abort);
        },
        () => reject(explain(watched.describeActual(this.#takeSnapshot()), false)),
      );
      const abort = (): void => {
        stop();
        reject(signal?.reason);
      };
      signal?.addEventListener('abort', abort, { once: true });
    });
  }

  noteCommand(command: AtCommand): void {
    for (const { commands } of this.#observers) commands.push(command);
  }

  noteEvent(event: DroneEvent): void {
    for (const { events } of this.#observers) events.push(event);
  }

  noteFinding(code: FindingCode): void {
    for (const { findings } of this.#observers) findings.push(code);
  }

  tick(): void {
    if (this.#observers.size === 0) return;
    const { state, configValue, traffic } = this.#takeSnapshot();
    for (const observer of [...this.#observers]) {
      if (!this.#observers.has(observer)) continue;
      const { commands, events, findings } = observer;
      observer.listener({
        state,
        configValue,
        traffic,
        commands: commands.splice(0),
        events: events.splice(0),
        findings: findings.splice(0),
      });
    }
  }

  close(): void {
    this.#closed = true;
    for (const { onClose } of this.#observers) onClose?.();
    this.#observers.clear();
  }
}
