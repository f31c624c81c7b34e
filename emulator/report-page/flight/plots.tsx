import { computed, type ReadonlySignal, useComputed, useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { clamp } from '../../../physics/maths.ts';
import { Choice } from '../../viewer/choice.tsx';
import { formatFixed, percent } from '../../viewer/format.ts';
import { Plot, type PlotData, type PlotFeed, type PlotLine } from '../../viewer/plot.tsx';
import type { Player } from '../model/player.ts';
import { QUANTITIES, type Quantity } from '../model/quantities.ts';
import { sampleAt, timeOfSample } from '../model/samples.ts';
import { seconds } from '../text.ts';
import { scrubbing } from './scrubbing.ts';

/** A plot shows no more than this, so that its cost does not grow with the flight. */
const WINDOWS_MS = { wide: 60_000, close: 8_000 };
/** The window moves on by this share of its length at a time, so that the lines are seldom drawn again. */
const WINDOW_STEP_SHARE = 0.25;
/** Damaged navdata can hold any number. It may make the axis at most this many steps longer than the truth does. */
const MAX_STEPS_BEYOND_TRUTH = 2;

type Stretch = ReadonlySignal<[fromMs: number, toMs: number]>;

interface Line extends PlotLine {
  /** The caption gives the value of each line that has a name. */
  name?: string;
  valueAt(sample: number): number | null;
  plottedAt?(sample: number): number | null;
}

/** Returns the lines in the order of drawing. */
function linesOf(quantity: Quantity, { flight, baseline, drone, droneIndex }: Player): Line[] {
  if ('readings' in quantity) {
    return quantity.readings.map(({ name, colour, read }) => ({
      name,
      colour,
      widthPx: 1.5,
      valueAt: (sample) => read(drone.value, sample),
    }));
  }
  const truthAt = (sample: number): number => quantity.truth(drone.value, sample) ?? 0;
  const toldAt = (sample: number): number | null => drone.value.navdata[quantity.navdata][sample];
  const lines: Line[] = [
    { name: 'true', colour: '--accent', widthPx: 2.5, valueAt: truthAt },
    {
      name: 'navdata',
      colour: '--asked',
      widthPx: 1.25,
      valueAt: toldAt,
      plottedAt(sample) {
        const told = toldAt(sample);
        const limit = Math.abs(truthAt(sample)) + MAX_STEPS_BEYOND_TRUTH * quantity.step;
        return told === null ? null : clamp(told, -limit, limit);
      },
    },
  ];
  if (!baseline) return lines;
  const usualAt = (sample: number): number | null => {
    const timeMs = timeOfSample(flight, sample);
    return timeMs > baseline.endMs
      ? null
      : quantity.truth(baseline.drones[droneIndex.value], sampleAt(baseline, timeMs));
  };
  return [{ colour: '--good', widthPx: 1.25, isDashed: true, valueAt: usualAt }, ...lines];
}

function dataOf({ flight }: Player, lines: Line[], [fromMs, toMs]: Stretch['value']): PlotData {
  const [first, last] = [sampleAt(flight, fromMs), sampleAt(flight, toMs)];
  const samples = Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  return {
    fromS: fromMs / 1000,
    toS: toMs / 1000,
    timesS: samples.map((sample) => timeOfSample(flight, sample) / 1000),
    columns: lines.map(({ valueAt, plottedAt = valueAt }) => samples.map(plottedAt)),
  };
}

function Value({ player, line, digits }: { player: Player; line: Line; digits: number }): VNode {
  const text = useComputed(() => {
    const value = line.valueAt(player.sample.value);
    if (value === null) return '–';
    return Math.abs(value) < 1e5 ? formatFixed(value, digits) : value.toExponential(0);
  });
  return (
    <span class="number" style={{ color: `var(${line.colour})` }}>
      {line.name} <b>{text}</b>
    </span>
  );
}

const shareOf = ([fromMs, toMs]: Stretch['value'], timeMs: number): number => (timeMs - fromMs) / (toMs - fromMs);

function Cursor({ player, stretch }: { player: Player; stretch: Stretch }): VNode {
  return <div class="playhead" style={{ translate: percent(shareOf(stretch.value, player.timeMs.value)) }} />;
}

function QuantityPlot({ player, quantity, stretch }: { player: Player; quantity: Quantity; stretch: Stretch }): VNode {
  const { title, unit, digits, step, isSigned } = quantity;
  const feed = useMemo((): PlotFeed & { lines: Line[] } => {
    const lines = linesOf(quantity, player);
    return { lines, step, isSigned, data: computed(() => dataOf(player, lines, stretch.value)) };
  }, [player, quantity]);
  const caption = (
    <>
      <span class="title">{unit ? `${title}, ${unit}` : title}</span>
      {feed.lines.map(
        (line: Line) => line.name && <Value key={line.name} player={player} line={line} digits={digits} />,
      )}
    </>
  );
  const [fromMs, toMs] = stretch.value;
  const pins = player.moments.filter(({ kind, timeMs }) => kind === 'failure' && fromMs <= timeMs && timeMs <= toMs);
  return (
    <Plot feed={feed} label={`${title} over time`} caption={caption}>
      <div class="scrub" onPointerDown={scrubbing(player, fromMs, toMs)}>
        {pins.map(({ kind, timeMs }, index) => (
          <div key={index} class="pin" data-moment={kind} style={{ left: percent(shareOf(stretch.value, timeMs)) }} />
        ))}
        <Cursor player={player} stretch={stretch} />
      </div>
    </Plot>
  );
}

export function Plots({ player }: { player: Player }): VNode {
  const { startMs, endMs } = player.flight;
  const zoom = useSignal<keyof typeof WINDOWS_MS>('wide');
  const lengthMs = useComputed(() => clamp(endMs - startMs, 1, WINDOWS_MS[zoom.value]));
  const fromMs = useComputed(() => {
    const stepMs = WINDOW_STEP_SHARE * lengthMs.value;
    const centredMs = stepMs * Math.round((player.timeMs.value - lengthMs.value / 2) / stepMs);
    return Math.max(startMs, Math.min(centredMs, endMs - lengthMs.value));
  });
  const stretch: Stretch = useComputed(() => [fromMs.value, fromMs.value + lengthMs.value]);
  const wide = endMs - startMs > WINDOWS_MS.wide ? seconds(WINDOWS_MS.wide, 0) : 'All';
  return (
    <section class="card plots" aria-label="Plots">
      <div class="heading">
        <h2>Plots</h2>
        <p class="legend">
          {player.baseline && <span style={{ '--colour': 'var(--good)' }}>Without faults</span>}
          {seconds(stretch.value[0])} to {seconds(stretch.value[1])}
        </p>
        <Choice label="Time shown" words={{ wide, close: seconds(WINDOWS_MS.close, 0) }} chosen={zoom} />
      </div>
      {QUANTITIES.map((quantity) => (
        <QuantityPlot key={quantity.title} player={player} quantity={quantity} stretch={stretch} />
      ))}
    </section>
  );
}
