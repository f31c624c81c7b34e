import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { Stage } from '../../viewer/stage.tsx';
import { isPaused } from '../feed.ts';
import { ActiveFaults } from '../panels/faults.tsx';
import { Camera } from './camera.tsx';
import { fillViewFeed, viewFeed } from './view-feed.ts';

export function FlightView(): VNode {
  useEffect(fillViewFeed, []);
  return (
    <Stage feed={viewFeed} camera={<Camera />} withoutWebGl="camera" isPaused={isPaused.value}>
      <ActiveFaults />
    </Stage>
  );
}
