import { effect, type ReadonlySignal } from '@preact/signals';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import UPlot from 'uplot';
import { formatFixed } from './format.ts';
import { followTheme, themeColour } from './theme.ts';

const HEIGHT_PX = 84;

export interface PlotLine {
  /** The name of a CSS variable. */
  colour: string;
  widthPx: number;
  isDashed?: boolean;
}

/** The stretch of time that a plot shows, with one column of values for each line. */
export interface PlotData {
  fromS: number;
  toS: number;
  timesS: number[];
  columns: (number | null)[][];
}

export interface PlotFeed {
  lines: PlotLine[];
  /** The y axis ends at a multiple of this, so that the noise of a hover is not magnified. */
  step: number;
  /** Whether zero is in the middle of the y axis. Otherwise it is at the bottom, unless a value is negative. */
  isSigned: boolean;
  data: ReadonlySignal<PlotData>;
}

function rangeOf({ step, isSigned }: PlotFeed, min: number, max: number): [number, number] {
  // A value may pass the end by a little, so that the noise around a round number does not double the range.
  const roundUp = (value: number): number => step * Math.ceil(value / step - 0.05);
  const top = Math.max(step, roundUp(isSigned ? Math.max(-min, max) : max));
  return [isSigned ? -top : -Math.max(0, roundUp(-min)), top];
}

function startPlot(element: HTMLElement, feed: PlotFeed): () => void {
  const colour = (name: string) => (): string => themeColour(name);
  const size = (): { width: number; height: number } => ({ width: element.clientWidth, height: HEIGHT_PX });
  const options: UPlot.Options = {
    ...size(),
    padding: [7, 0, 7, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: { time: false, range: () => [feed.data.peek().fromS, feed.data.peek().toS] },
      y: { range: (_, min, max) => rangeOf(feed, min ?? 0, max ?? 0) },
    },
    axes: [
      { show: false },
      {
        // The style sheet has this width too, as `--axis-width`.
        size: 34,
        gap: 4,
        font: '11px system-ui',
        stroke: colour('--muted'),
        grid: { stroke: colour('--line'), width: 1 },
        ticks: { show: false },
        splits: (_, __, min, max) => [min, min < 0 ? 0 : max / 2, max],
        values: (_, splits) =>
          splits.map((value) =>
            Math.abs(value) < 1e4 ? formatFixed(value, Number.isInteger(value) ? 0 : 1) : value.toExponential(0),
          ),
      },
    ],
    series: [
      {},
      ...feed.lines.map((line) => ({
        stroke: colour(line.colour),
        width: line.widthPx,
        dash: line.isDashed ? [4 * devicePixelRatio, 3 * devicePixelRatio] : [],
        points: { show: false },
      })),
    ],
  };
  const plot = new UPlot(options, [[], ...feed.lines.map(() => [])], element);
  const resizes = new ResizeObserver(() => plot.setSize(size()));
  resizes.observe(element);
  const stop = effect(() => {
    followTheme();
    const { timesS, columns } = feed.data.value;
    plot.setData([timesS, ...columns]);
  });
  return () => {
    stop();
    resizes.disconnect();
    plot.destroy();
  };
}

/** Lines over time. `children` are laid over the area of the lines. */
export function Plot({
  feed,
  label,
  caption,
  children,
}: {
  feed: PlotFeed;
  label: string;
  caption: ComponentChildren;
  children?: ComponentChildren;
}): VNode {
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => (element.current ? startPlot(element.current, feed) : undefined), [feed]);
  return (
    <figure class="plot">
      <figcaption>{caption}</figcaption>
      <div ref={element} role="img" aria-label={label} />
      {children && <div class="over-plot">{children}</div>}
    </figure>
  );
}
