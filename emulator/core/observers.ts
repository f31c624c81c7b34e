import type { AtCommand } from '../../protocol/at/commands.ts';
import type { ReadCondition } from '../../scenarios/vocabulary/conditions.ts';
import type { DroneEvent } from '../../scenarios/vocabulary/events.ts';
import type { FindingCode } from '../../scenarios/vocabulary/findings.ts';
import type { DroneState } from '../../scenarios/vocabulary/state.ts';
import { type TickSnapshot, watch } from '../../scenarios/vocabulary/watch.ts';

interface Observer {
  listener(moment: TickSnapshot): void;
  /** Called if time stops for good. */
  abandon?(): void;
  /** What has happened since it last heard, or since it began. */
  commands: AtCommand[];
  events: DroneEvent[];
  findings: FindingCode[];
}

/** Those who follow one drone from tick to tick. With none, a tick costs nothing here. */
export class Observers {
  readonly #observers = new Set<Observer>();
  readonly #present: () => TickSnapshot;
  #closed = false;

  constructor(present: () => TickSnapshot) {
    this.#present = present;
  }

  add(listener: Observer['listener'], abandon?: () => void): () => void {
    const observer = { listener, abandon, commands: [], events: [], findings: [] };
    if (this.#closed) abandon?.();
    else this.#observers.add(observer);
    return () => this.#observers.delete(observer);
  }

  /** Settles with the state at the first tick at which the condition holds. `explain` words the time-out. */
  waitFor(
    condition: ReadCondition,
    { timeoutMs, signal }: { timeoutMs: number; signal: AbortSignal | undefined },
    explain: (seen: string, timedOut: boolean) => Error,
  ): Promise<DroneState> {
    signal?.throwIfAborted();
    const watched = watch(condition);
    const start = this.#present();
    if (watched.holds(start)) return Promise.resolve(start.state);
    return new Promise((resolve, reject) => {
      const stop = this.add(
        (moment) => {
          if (watched.holds(moment)) resolve(moment.state);
          else if (moment.state.timeMs - start.state.timeMs >= timeoutMs) reject(explain(watched.seen(moment), true));
          else return;
          stop();
          signal?.removeEventListener('abort', abort);
        },
        () => reject(explain(watched.seen(this.#present()), false)),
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
    const { state, configValue } = this.#present();
    for (const observer of [...this.#observers]) {
      if (!this.#observers.has(observer)) continue;
      const { commands, events, findings } = observer;
      observer.listener({
        state,
        configValue,
        commands: commands.splice(0),
        events: events.splice(0),
        findings: findings.splice(0),
      });
    }
  }

  close(): void {
    this.#closed = true;
    for (const { abandon } of this.#observers) abandon?.();
    this.#observers.clear();
  }
}
