import { effect, type Signal, signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useMemo } from 'preact/hooks';
import type { Axes } from '../http/feed-types.ts';
import { Plot, type PlotData, type PlotLine } from '../viewer/plot.tsx';
import { chosenDrone } from './api.ts';
import { connectionCount, feed } from './feed.ts';

const WINDOW_S = 10;
const REDRAW_MS = 60;

const PLOTS: Record<keyof Axes, { title: string; step: number }> = {
  rollDeg: { title: 'Roll, °', step: 15 },
  pitchDeg: { title: 'Pitch, °', step: 15 },
  climbMps: { title: 'Climb, m/s', step: 1 },
  yawDegPerS: { title: 'Turn, °/s', step: 120 },
};
const LINES: PlotLine[] = [
  { colour: '--asked', widthPx: 1.5 },
  { colour: '--accent', widthPx: 2 },
];

/** Keeps the last seconds of one axis in `data`, until the returned function is called. */
function collect(axis: keyof Axes, data: Signal<PlotData>): () => void {
  const series: number[][] = [[], [], []];
  const [timesS, ...columns] = series;
  let timer: number | undefined;
  const publish = (): void => {
    timer = undefined;
    const toS = timesS.at(-1) ?? 0;
    data.value = { fromS: toS - WINDOW_S, toS, timesS, columns };
  };
  const stop = effect(() => {
    const frame = feed.frame.value;
    if (!frame) return;
    const timeS = frame.clock.timeMs / 1000;
    if (timeS === timesS.at(-1)) return;
    for (const [index, value] of [timeS, ...frame.axes[axis]].entries()) series[index].push(value);
    while (timesS[1] < timeS - WINDOW_S) for (const values of series) values.shift();
    timer ??= window.setTimeout(publish, REDRAW_MS);
  });
  return () => {
    stop();
    clearTimeout(timer);
  };
}

function AxisPlot({ axis }: { axis: keyof Axes }): VNode {
  const { title, step } = PLOTS[axis];
  const plotFeed = useMemo(() => {
    const data = signal<PlotData>({ fromS: 0, toS: WINDOW_S, timesS: [], columns: [[], []] });
    return { lines: LINES, step, isSigned: true, data };
  }, [step]);
  useEffect(() => collect(axis, plotFeed.data), [axis, chosenDrone.value, connectionCount.value]);
  return <Plot feed={plotFeed} label={`${title}: command and response`} caption={title} />;
}

export const Plots = (): VNode => (
  <div class="plots">
    {(Object.keys(PLOTS) as (keyof Axes)[]).map((axis) => (
      <AxisPlot key={axis} axis={axis} />
    ))}
    <p class="legend">
      <span class="asked">Command</span>
      <span class="actual">Response</span>
      last {WINDOW_S} s
    </p>
  </div>
);
