import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import type { FlightTrace } from '../trace/page-data.ts';
import type { Tone } from './model/answer.ts';

/** The heading that gives the result, the settings of the flight, and the window's title. */
export function PageFrame({
  tone,
  badge,
  title,
  flight,
  release,
  children,
}: {
  tone: Tone;
  badge: string;
  title: string;
  flight: FlightTrace | null | undefined;
  release: string;
  children: ComponentChildren;
}): VNode {
  useLayoutEffect(() => {
    document.title = `${badge}: ${title} – ardrone-emulator`;
  }, [badge, title]);
  const settings = flight
    ? [`AR.Drone ${flight.model}`, `firmware ${flight.firmware}`, flight.world.name, `seed ${flight.seed}`]
    : [];
  return (
    <main>
      <header>
        <h1>
          <span class="badge" data-tone={tone}>
            {badge}
          </span>{' '}
          {title}
        </h1>
        <p class="muted">{[...settings, `ardrone-emulator ${release}`].join(' · ')}</p>
      </header>
      {children}
    </main>
  );
}
