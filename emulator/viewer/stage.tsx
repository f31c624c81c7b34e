import { type Signal, useComputed, useSignal } from '@preact/signals';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { CameraName } from '../optics/view.ts';
import { Choice } from './choice.tsx';
import { FLIGHT_LABELS } from './format.ts';
import { PlanView } from './plan-view.ts';
import type { ViewFeed } from './view-feed.ts';
import { type Viewpoint, WorldView } from './world-view/world-view.ts';

/** What fills the stage. The camera is otherwise an inset, and while it fills the stage, the plan is the inset. */
type MainView = Viewpoint | 'plan' | 'camera';

const FLAT_VIEWS = { plan: 'Plan', camera: 'Camera' };
const ALL_VIEWS = { chase: 'Chase', orbit: 'Orbit', ...FLAT_VIEWS };

function Plan({ feed }: { feed: ViewFeed }): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const view = new PlanView(canvas.current as HTMLCanvasElement, feed);
    return () => view.stop();
  }, [feed]);
  return <canvas ref={canvas} class="plan" aria-label="The flight from above" />;
}

function FlightLabel({ feed, isPaused }: { feed: ViewFeed; isPaused: boolean }): VNode {
  const flight = useComputed(() => feed.frame.value?.state.flight ?? 'landed');
  const label = useComputed(() => {
    const state = feed.frame.value?.state;
    if (state && !state.powered) return 'Power off';
    return `${FLIGHT_LABELS[flight.value]}${state?.emergency ? `: ${state.emergency}` : ''}`;
  });
  return (
    <output class="pill" data-flight={flight.value} aria-label="Flight state">
      {label}
      {isPaused && ', paused'}
    </output>
  );
}

/** The frame around a picture of the drone's camera, which `children` draw, and the choice of camera. */
export const CameraFrame = ({
  camera,
  aspect,
  children,
}: {
  camera: Signal<CameraName>;
  aspect: number;
  children: ComponentChildren;
}): VNode => (
  <div class="camera" style={{ '--aspect': aspect }}>
    <div class="picture">{children}</div>
    <Choice label="Camera" words={{ front: 'Front', bottom: 'Bottom' }} chosen={camera} />
  </div>
);

/** The 3D view, the plan view and the camera in one box. The feed must stay the same. */
export function Stage({
  feed,
  camera,
  withoutWebGl,
  isPaused = false,
  children,
}: {
  feed: ViewFeed;
  camera: VNode;
  /** What fills the stage at first in a browser that has no WebGL. */
  withoutWebGl: keyof typeof FLAT_VIEWS;
  isPaused?: boolean;
  /** They are shown below the flight state. */
  children?: ComponentChildren;
}): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const main = useSignal<MainView>('chase');
  const viewpoint = useComputed(() => (main.value === 'chase' || main.value === 'orbit' ? main.value : undefined));
  const drawing = useSignal<'building' | 'ready' | 'no WebGL'>('building');
  useEffect(() => {
    const context = canvas.current?.getContext('webgl2', { antialias: true });
    if (!context) {
      drawing.value = 'no WebGL';
      main.value = withoutWebGl;
      return undefined;
    }
    const view = new WorldView(context, feed, viewpoint, () => {
      drawing.value = 'ready';
    });
    return () => view.stop();
  }, []);
  const views = drawing.value === 'no WebGL' ? FLAT_VIEWS : ALL_VIEWS;
  return (
    <div class="stage" data-drawing={drawing.value} data-main={main.value}>
      <canvas ref={canvas} hidden={!viewpoint.value} aria-label="The drone in its world" />
      {!viewpoint.value && <Plan feed={feed} />}
      {camera}
      {drawing.value === 'building' && <p class="notice">Building the world…</p>}
      <div class="corner left">
        <FlightLabel feed={feed} isPaused={isPaused} />
        {children}
      </div>
      {drawing.value !== 'building' && (
        <div class="corner right">
          <Choice label="View" words={views as typeof ALL_VIEWS} chosen={main} />
          {drawing.value === 'no WebGL' && <p class="no-webgl">No 3D view without WebGL</p>}
        </div>
      )}
    </div>
  );
}
