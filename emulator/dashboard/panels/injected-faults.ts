// The faults that were injected from this page, and the scenario file that would inject them again.
import { effect, signal } from '@preact/signals';
import { stringify } from 'yaml';
import type { Action } from '../../../scenarios/vocabulary/actions.ts';
import type { EmulatorInfo } from '../../http/feed-types.ts';
import { chosenDrone, forDrone, post, type Refusal } from '../api.ts';
import { connectionCount, isAirborne, lastResetMs, nowMs } from '../feed.ts';

interface Injection {
  drone: number;
  id: number;
  action: Action;
  timeMs: number;
  inFlight: boolean;
}

export const injections = signal<Injection[]>([]);

function clearInjections(): void {
  injections.value = [];
}
effect(() => void (connectionCount.value && clearInjections()));
effect(() => void (lastResetMs.value !== undefined && clearInjections()));

const formatSeconds = (durationMs: number): `${number}s` => `${Math.round(durationMs / 100) / 10}s`;

export async function inject(action: Action, refusal: Refusal): Promise<void> {
  const injection = { drone: chosenDrone.peek(), action, timeMs: nowMs(), inFlight: isAirborne.peek() };
  const answer = await post<{ id: number }>('actions', action, forDrone(), refusal);
  if (answer) injections.value = [...injections.value, { ...injection, id: answer.id }];
}

/** Undoes a fault and records how long it lasted, so that the saved scenario gives it the same duration. */
export async function undo(id: number): Promise<void> {
  const [drone, endMs] = [chosenDrone.peek(), nowMs()];
  if (!(await post('actions', { undo: id }, forDrone()))) return;
  injections.value = injections.value.map((each) =>
    each.drone === drone && each.id === id
      ? { ...each, action: { ...each.action, for: formatSeconds(Math.max(endMs - each.timeMs, 100)) } }
      : each,
  );
}

export function scenarioText({ world, firmware, drones }: EmulatorInfo): string {
  const all = injections.peek();
  const of = ({ drone }: Injection): object => (drones.length > 1 ? { drone } : {});
  const steps = all.flatMap((each, index) => {
    const gap = formatSeconds(each.timeMs - (all[index - 1] ?? each).timeMs);
    const awaitsFlight = each.inFlight && !all[index - 1]?.inFlight;
    const lead = awaitsFlight
      ? [{ wait: { flight: ['hovering', 'flying'] }, ...of(each) }]
      : gap === '0s'
        ? []
        : [{ wait: gap }];
    return [...lead, { ...each.action, ...of(each) }];
  });
  const head = {
    version: 1,
    // Only a built-in world is named, because a path would not resolve from wherever the file is saved.
    world: /^\w+$/.test(world) ? world : undefined,
    drones: drones.length > 1 ? drones.length : undefined,
    drone: { firmware },
  };
  const flow = (value: unknown): string => stringify(value, { collectionStyle: 'flow', lineWidth: 0 }).trim();
  const lines = (entries: object): string[] =>
    Object.entries(entries).flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${flow(value)}`));
  return [
    '# ardrone-emulator exec --scenario faults.yaml -- COMMAND',
    ...lines(head),
    'steps:',
    ...[...steps, { wait: '10s' }].map((step) => `  - ${lines(step).join('\n    ')}`),
    '  # In place of that last wait, say what your client must do:',
    '  # - expect: { command: land }',
    '  #   within: 5s',
    '',
  ].join('\n');
}
