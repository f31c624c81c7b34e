import type { VNode } from 'preact';
import { useEffect, useMemo } from 'preact/hooks';
import { Stage } from '../../viewer/stage.tsx';
import type { Player } from '../model/player.ts';
import { sampleCountOf } from '../model/samples.ts';
import { viewFeedOf } from '../model/view-feed.ts';
import { Camera } from './camera.tsx';
import { Commands, Events, Output } from './logs.tsx';
import { Plots } from './plots.tsx';
import { State } from './state.tsx';
import { Timeline } from './timeline.tsx';

function Flight({ player }: { player: Player }): VNode {
  const feed = useMemo(() => viewFeedOf(player), [player]);
  const { model, distortion } = player.flight;
  const camera = <Camera feed={feed} optics={{ model, distortion }} />;
  return (
    <div class="flight">
      <section class="card scene" aria-label="Flight">
        <Stage feed={feed} camera={camera} withoutWebGl="plan" />
        <State player={player} />
      </section>
      <Plots player={player} />
      <div class="logs">
        <Commands player={player} />
        <Output player={player} />
        <Events player={player} />
      </div>
    </div>
  );
}

/** The timeline and all that follows it. The player must stay the same, so give the viewer of another a new `key`. */
export function FlightViewer({ player }: { player: Player }): VNode {
  useEffect(() => player.run(), [player]);
  if (sampleCountOf(player.flight) === 0) return <p class="card answer">There is no flight to show.</p>;
  return (
    <div class="viewer">
      <Timeline player={player} />
      <Flight player={player} />
    </div>
  );
}
