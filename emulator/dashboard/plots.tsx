import { effect } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import UPlot from 'uplot';
import type { Axes } from '../http/feed-types.ts';
import { chosenDrone } from './api.ts';
import { connectionCount, feed } from './feed.ts';

const WINDOW_S = 10;
const HEIGHT_PX = 84;
const REDRAW_MS = 60;

/** Each y axis spans at least ±`minRange`, so that the noise of a hover is not magnified. */
const PLOTS: Record<keyof Axes, { title: string; minRange: number }> = {
  rollDeg: { title: 'Roll, °', minRange: 15 },
  pitchDeg: { title: 'Pitch, °', minRange: 15 },
  climbMps: { title: 'Climb, m/s', minRange: 1 },
  yawDegPerS: { title: 'Turn, °/s', minRange: 120 },
};

function startPlot(element: HTMLElement, axis: keyof Axes): () => void {
  // Colours are read from the page's CSS at each redraw, because the theme can change.
  const colour = (name: string) => (): string => getComputedStyle(element).getPropertyValue(name);
  const { minRange } = PLOTS[axis];
  const rangeFor = (min: number, max: number): number =>
    minRange * Math.max(1, Math.ceil(Math.max(-min, max) / minRange));
  const line = (name: string, width: number): UPlot.Series => ({
    stroke: colour(name),
    width,
    points: { show: false },
  });
  const size = (): { width: number; height: number } => ({ width: element.clientWidth, height: HEIGHT_PX });
  const data: [number[], number[], number[]] = [[], [], []];
  const options: UPlot.Options = {
    ...size(),
    padding: [7, 0, 7, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: { time: false, range: (_, __, max) => [max - WINDOW_S, max] },
      y: { range: (_, min, max) => [-rangeFor(min, max), rangeFor(min, max)] },
    },
    axes: [
      { show: false },
      {
        size: 32,
        gap: 4,
        font: '11px system-ui',
        stroke: colour('--muted'),
        grid: { stroke: colour('--line'), width: 1 },
        ticks: { show: false },
        splits: (_, __, min, max) => [min, 0, max],
      },
    ],
    series: [{}, line('--asked', 1.5), line('--accent', 2)],
  };
  const plot = new UPlot(options, data, element);
  const resizes = new ResizeObserver(() => plot.setSize(size()));
  resizes.observe(element);

  let timer: number | undefined;
  const redraw = (): void => {
    timer = undefined;
    plot.setData(data);
  };
  const stop = effect(() => {
    const frame = feed.frame.value;
    if (!frame) return;
    const timeS = frame.clock.timeMs / 1000;
    if (timeS === data[0].at(-1)) return;
    for (const [index, value] of [timeS, ...frame.axes[axis]].entries()) data[index].push(value);
    while (data[0][1] < timeS - WINDOW_S) for (const series of data) series.shift();
    timer ??= window.setTimeout(redraw, REDRAW_MS);
  });
  return () => {
    stop();
    clearTimeout(timer);
    resizes.disconnect();
    plot.destroy();
  };
}

function Plot({ axis }: { axis: keyof Axes }): VNode {
  const element = useRef<HTMLDivElement>(null);
  useEffect(
    () => (element.current ? startPlot(element.current, axis) : undefined),
    [axis, chosenDrone.value, connectionCount.value],
  );
  return (
    <figure>
      <figcaption>{PLOTS[axis].title}</figcaption>
      <div ref={element} role="img" aria-label={`${PLOTS[axis].title}: command and response`} />
    </figure>
  );
}

export const Plots = (): VNode => (
  <div class="plots">
    {(Object.keys(PLOTS) as (keyof Axes)[]).map((axis) => (
      <Plot key={axis} axis={axis} />
    ))}
    <p class="legend">
      <span class="asked">Command</span>
      <span class="actual">Response</span>
      last {WINDOW_S} s
    </p>
  </div>
);
