import type { VNode } from 'preact';
import { useEffect, useMemo } from 'preact/hooks';
import type { FlightTrace } from '../../trace/page-data.ts';
import { percent } from '../../viewer/format.ts';
import { type Lane, lanesOf, type Span } from '../model/lanes.ts';
import type { Player } from '../model/player.ts';
import { seconds } from '../text.ts';
import { listenToKeys, seekMark } from './keys.ts';
import { scrubbing } from './scrubbing.ts';

const SPEEDS = [0.25, 1, 4, 16];
const MAX_TICKS = 10;
const TICK_STEPS_S = [0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1800, 3600];
const ICONS = {
  play: 'M4 2l10 6-10 6z',
  pause: 'M3 2h4v12H3zM9 2h4v12H9z',
  back: 'M10.5 2.5L5 8l5.5 5.5 1.4-1.4L7.8 8l4.1-4.1z',
  forward: 'M5.5 2.5L11 8l-5.5 5.5-1.4-1.4L8.2 8 4.1 3.9z',
  previous: 'M3 3h2v10H3zM13 3v10L5.5 8z',
  next: 'M11 3h2v10h-2zM3 3v10l7.5-5z',
};

const shareOf = ({ startMs, endMs }: FlightTrace, timeMs: number): number =>
  (timeMs - startMs) / Math.max(endMs - startMs, 1);

function ticksOf({ startMs, endMs }: FlightTrace): number[] {
  const leastS = (endMs - startMs) / 1000 / MAX_TICKS;
  const stepMs = 1000 * (TICK_STEPS_S.find((stepS) => stepS >= leastS) ?? Math.ceil(leastS));
  const ticksMs = [];
  for (let timeMs = Math.ceil(startMs / stepMs) * stepMs; timeMs < endMs - stepMs / 2; timeMs += stepMs)
    ticksMs.push(timeMs);
  return ticksMs;
}

function IconButton(props: { icon: keyof typeof ICONS; label: string; keys: string; onClick: () => void }): VNode {
  const { icon, label, keys, onClick } = props;
  const look = icon === 'play' || icon === 'pause' ? 'icon primary' : 'icon';
  return (
    <button type="button" class={look} aria-label={label} title={`${label} (${keys})`} onClick={onClick}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={ICONS[icon]} />
      </svg>
    </button>
  );
}

const Clock = ({ player }: { player: Player }): VNode => (
  <p class="clock number">
    <b role="timer">{seconds(player.timeMs.value, 2)}</b> <span class="muted">of {seconds(player.flight.endMs)}</span>
  </p>
);

function Transport({ player, marksMs }: { player: Player; marksMs: number[] }): VNode {
  const { isPlaying, speed, droneIndex, flight } = player;
  return (
    <div class="transport">
      <IconButton icon="previous" label="Previous mark" keys="P" onClick={() => seekMark(player, marksMs, -1)} />
      <IconButton icon="back" label="Step back" keys="←" onClick={() => player.step(-1)} />
      <IconButton
        icon={isPlaying.value ? 'pause' : 'play'}
        label={isPlaying.value ? 'Pause' : 'Play'}
        keys="Space"
        onClick={() => player.togglePlaying()}
      />
      <IconButton icon="forward" label="Step forward" keys="→" onClick={() => player.step(1)} />
      <IconButton icon="next" label="Next mark" keys="N" onClick={() => seekMark(player, marksMs, 1)} />
      <Clock player={player} />
      <p class="hint muted">Space: play · ← →: step · Shift ← →: 1 s · P, N: previous or next mark</p>
      {flight.drones.length > 1 && (
        <select
          aria-label="Drone"
          value={droneIndex.value}
          onChange={({ currentTarget }) => {
            droneIndex.value = Number(currentTarget.value);
          }}
        >
          {flight.drones.map((_, index) => (
            <option key={index} value={index}>
              Drone {index + 1}
            </option>
          ))}
        </select>
      )}
      <select
        aria-label="Speed"
        value={speed.value}
        onChange={({ currentTarget }) => {
          speed.value = Number(currentTarget.value);
        }}
      >
        {SPEEDS.map((factor) => (
          <option key={factor} value={factor}>
            {factor}×
          </option>
        ))}
      </select>
    </div>
  );
}

/** The slider is for screen readers and the keyboard's focus. The pointer drags the tracks themselves. */
function Playhead({ player }: { player: Player }): VNode {
  const { flight, timeMs } = player;
  return (
    <>
      <input
        type="range"
        aria-label="Playhead"
        aria-valuetext={seconds(timeMs.value, 2)}
        min={flight.startMs}
        max={flight.endMs}
        value={timeMs.value}
        onInput={({ currentTarget }) => player.seek(currentTarget.valueAsNumber)}
      />
      <div class="playhead" style={{ translate: percent(shareOf(flight, timeMs.value)) }} />
    </>
  );
}

function Mark({ flight, span, next }: { flight: FlightTrace; span: Span; next: Span | undefined }): VNode {
  const { fromMs, toMs, label, kind } = span;
  const isMoment = fromMs === toMs;
  // The label may run past the end of its bar, up to the next mark.
  const untilMs = Math.max(toMs, next?.fromMs ?? flight.endMs);
  const when = isMoment ? seconds(fromMs, 2) : `${seconds(fromMs, 2)} to ${seconds(toMs, 2)}`;
  const [from, until] = [shareOf(flight, fromMs), shareOf(flight, untilMs)];
  return (
    <li
      data-kind={kind}
      title={`${label}, ${when}`}
      style={{
        left: percent(from),
        width: percent(until - from),
        '--bar': percent(isMoment ? 0 : (toMs - fromMs) / (untilMs - fromMs)),
      }}
    >
      {label}
    </li>
  );
}

const Track = ({ flight, lane }: { flight: FlightTrace; lane: Lane }): VNode => (
  <section class="lane" aria-label={`${lane.name} on the timeline`}>
    <h3>{lane.name}</h3>
    {lane.rows.map((row, index) => (
      <ol key={index}>
        {row.map((span, at) => (
          <Mark key={at} flight={flight} span={span} next={row[at + 1]} />
        ))}
      </ol>
    ))}
  </section>
);

export function Timeline({ player }: { player: Player }): VNode {
  const { flight, moments } = player;
  const drone = player.drone.value;
  const lanes = useMemo(() => lanesOf(flight, drone), [flight, drone]);
  const marksMs = useMemo(() => {
    const startsMs = lanes.flatMap(({ rows }) => rows.flat()).map(({ fromMs }) => fromMs);
    return [...startsMs, ...moments.map(({ timeMs }) => timeMs)].sort((one, other) => one - other);
  }, [lanes, moments]);
  useEffect(() => listenToKeys(player, marksMs), [player, marksMs]);
  const at = (timeMs: number): { left: string } => ({
    left: percent(Math.min(Math.max(shareOf(flight, timeMs), 0), 1)),
  });
  return (
    <section class="card timeline" aria-label="Timeline">
      <Transport player={player} marksMs={marksMs} />
      <div class="tracks" onPointerDown={scrubbing(player, flight.startMs, flight.endMs)}>
        <ol class="ruler number" aria-hidden="true">
          {ticksOf(flight).map((timeMs) => (
            <li key={timeMs} style={at(timeMs)}>
              {timeMs / 1000} s
            </li>
          ))}
        </ol>
        {lanes.map((lane) => (
          <Track key={lane.name} flight={flight} lane={lane} />
        ))}
        {moments.map(({ kind, timeMs, label }, index) => (
          <div
            key={index}
            class="pin"
            data-moment={kind}
            title={`${label}, ${seconds(timeMs, 2)}`}
            style={at(timeMs)}
          />
        ))}
        <Playhead player={player} />
      </div>
    </section>
  );
}
