import { computed, signal } from '@preact/signals';
import type { VNode } from 'preact';
import { attempt, chosenDrone, post, request } from './api.ts';
import { download } from './download.ts';
import { feed, isPaused } from './feed.ts';

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 10];
const STEP_MS = 100;

const speed = computed(() => feed.frame.value?.clock.speed ?? 1);
const time = computed(() => `${((feed.frame.value?.clock.timeMs ?? 0) / 1000).toFixed(1)} s`);

const isSaving = signal(false);

/** The page is fetched and not linked to, because a browser stores a download's address, which holds the token. */
async function saveFlight(): Promise<void> {
  isSaving.value = true;
  await attempt(async () => download('flight.html', await (await request('report.html')).blob()));
  isSaving.value = false;
}

export function Header(): VNode {
  const about = feed.emulator.value;
  const speeds = [...new Set([...SPEEDS, speed.value])].sort((one, other) => one - other);
  const choose = (number: string): void => {
    chosenDrone.value = Number(number);
  };
  return (
    <header>
      <h1>
        <img src="icon.svg" alt="" />
        ardrone-emulator
      </h1>
      <span class="muted">
        AR.Drone {about?.model}, firmware {about?.firmware}
      </span>
      {about && about.drones.length > 1 && (
        <select
          aria-label="Drone"
          value={chosenDrone.value}
          onChange={({ currentTarget }) => choose(currentTarget.value)}
        >
          {about.drones.map(({ host }, index) => (
            <option key={index} value={index + 1}>
              Drone {index + 1}, {host}
            </option>
          ))}
        </select>
      )}
      <fieldset class="row clock" aria-label="Simulated time">
        <span class="number" role="timer">
          {time}
        </span>
        <button
          type="button"
          class={isPaused.value ? 'primary' : ''}
          onClick={() => post('clock', { paused: !isPaused.value })}
        >
          {isPaused.value ? 'Resume' : 'Pause'}
        </button>
        <button
          type="button"
          title={`Pause, and let ${STEP_MS} ms pass`}
          onClick={() => post('step', { durationMs: STEP_MS })}
        >
          Step
        </button>
        <select
          aria-label="Speed"
          value={speed.value}
          onChange={({ currentTarget }) => post('clock', { speed: Number(currentTarget.value) })}
        >
          {speeds.map((each) => (
            <option key={each} value={each}>
              {each}×
            </option>
          ))}
        </select>
        <button
          type="button"
          title="Put the world and every drone back as they were at the start"
          onClick={() => post('reset', {})}
        >
          Reset
        </button>
      </fieldset>
      <button
        type="button"
        class="save-flight"
        title="Download the flight so far as one HTML page, which opens without the emulator"
        disabled={isSaving.value}
        onClick={saveFlight}
      >
        Save flight
      </button>
    </header>
  );
}
