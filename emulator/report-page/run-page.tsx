import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { FlightTrace } from '../trace/page-data.ts';
import { FlightViewer } from './flight/flight-viewer.tsx';
import { TimeButton } from './flight/time-button.tsx';
import { answerOf, type Point } from './model/answer.ts';
import { Player } from './model/player.ts';
import { PageFrame } from './page-frame.tsx';
import { counted } from './text.ts';

function Points({ points, player }: { points: Point[]; player: Player }): VNode {
  return (
    <ul class="points">
      {points.map(({ tone, title, cause, cure, timeMs, drone }, index) => (
        <li key={index} data-tone={tone}>
          <h2>
            <TimeButton player={player} timeMs={timeMs} drone={drone} /> {title}
          </h2>
          {cause && <p>{cause}</p>}
          {cure && <p class="cure">{cure}</p>}
        </li>
      ))}
    </ul>
  );
}

/** The page of one run: its result, and then its flight. */
export function RunPage({ flight, release }: { flight: FlightTrace; release: string }): VNode {
  const answer = useMemo(() => answerOf(flight), [flight]);
  const { sentences, points, others } = answer;
  const player = useMemo(() => {
    const [first] = points;
    const failures = points.filter(({ tone }) => tone === 'bad');
    const moments = failures.map(({ timeMs, title }) => ({ timeMs, label: title, kind: 'failure' as const }));
    return new Player(flight, { moments, focusMs: first?.timeMs, drone: first?.drone });
  }, [flight, points]);
  return (
    <PageFrame {...answer} flight={flight} release={release}>
      <section class="card answer" aria-label="Result">
        {points.length > 0 && <Points points={points} player={player} />}
        {sentences.map((sentence) => (
          <p key={sentence}>{sentence}</p>
        ))}
        {others.length > 0 && (
          <details>
            <summary>{counted(others.length, points.length > 0 ? 'more finding' : 'finding')}</summary>
            <Points points={others} player={player} />
          </details>
        )}
      </section>
      <FlightViewer player={player} />
    </PageFrame>
  );
}
