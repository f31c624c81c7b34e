import { computed, effect, type Signal, signal } from '@preact/signals';
import type { Feed } from '../http/feed-types.ts';
import { ApiError, chosenDrone, forDrone, get, token, urlOf } from './api.ts';

const RETRY_MS = 1000;

export const status = signal<'connecting' | 'live' | 'gone' | 'locked'>('connecting');
/**
 * Counts connections. Whatever is cached must be reloaded when it changes, because a different emulator may have
 * answered.
 */
export const connectionCount = signal(0);

/** The latest message of each name. */
export const feed: {
  [Name in keyof Feed]: Signal<Feed[Name] | (Name extends 'frame' | 'emulator' ? undefined : never)>;
} = {
  frame: signal(undefined),
  emulator: signal(undefined),
  world: signal(''),
  pilot: signal({ holder: 'nobody', lastHolder: 'nobody', isFlyingDemo: false }),
  commands: signal([]),
  events: signal([]),
  findings: signal([]),
  faults: signal([]),
  config: signal([]),
  scenario: signal(null),
};

// Frames arrive 30 times a second. A component that reads one of these signals renders only when that value changes.
export const flight = computed(() => feed.frame.value?.state.flight ?? 'landed');
export const isAirborne = computed(() => flight.value !== 'landed' && flight.value !== 'emergency');
export const isPaused = computed(() => feed.frame.value?.clock.paused ?? false);
export const lastResetMs = computed(() => feed.events.value.findLast(({ type }) => type === 'reset')?.timeMs);

/** Returns the simulated time without subscribing to the feed. */
export const nowMs = (): number => feed.frame.peek()?.clock.timeMs ?? 0;

export const isVisible = signal(!document.hidden);
document.addEventListener('visibilitychange', () => {
  isVisible.value = !document.hidden;
});

/** Subscribes to the chosen drone's feed while the page is visible, and reconnects if the connection is lost. */
export function followEmulator(): void {
  const attempts = signal(0);
  effect(() => {
    void [attempts.value, chosenDrone.value, token.value];
    if (!isVisible.value) return;
    let stopped = false;
    let source: EventSource | undefined;
    let timer: number | undefined;

    function onConnectionError(error: unknown): void {
      if (stopped) return;
      source?.close();
      status.value = error instanceof ApiError && error.status === 401 ? 'locked' : 'gone';
      if (status.peek() === 'gone') timer = window.setTimeout(() => attempts.value++, RETRY_MS);
    }

    // An EventSource does not say why it failed, so a plain request goes first.
    get<Feed['emulator']>('emulator').then(({ drones }) => {
      if (chosenDrone.peek() > drones.length) chosenDrone.value = 1;
      if (stopped) return;
      source = new EventSource(urlOf('feed', forDrone()));
      source.onerror = onConnectionError;
      for (const [name, latest] of Object.entries<Signal>(feed)) {
        source.addEventListener(name, ({ data }) => {
          latest.value = JSON.parse(data);
          if (name !== 'frame' || status.peek() === 'live') return;
          connectionCount.value++;
          status.value = 'live';
        });
      }
    }, onConnectionError);

    return () => {
      stopped = true;
      source?.close();
      clearTimeout(timer);
    };
  });
}
