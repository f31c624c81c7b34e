import { computed, signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { FlightState } from '../../../scenarios/vocabulary/state.ts';
import { Choice } from '../choice.tsx';
import { feed, flight, isPaused } from '../feed.ts';
import { ActiveFaults } from '../panels/faults.tsx';
import { Camera } from './camera.tsx';
import { type Viewpoint, WorldView } from './world-view.ts';

const FLIGHT_LABELS: Record<FlightState, string> = {
  landed: 'Landed',
  takingOff: 'Taking off',
  hovering: 'Hovering',
  flying: 'Flying',
  landing: 'Landing',
  flipping: 'Flipping',
  emergency: 'Emergency',
};

const viewpoint = signal<Viewpoint>('chase');
const drawing = signal<'building' | 'ready' | 'no WebGL'>('building');

const label = computed(() => {
  const state = feed.frame.value?.state;
  if (state && !state.powered) return 'Power off';
  return `${FLIGHT_LABELS[flight.value]}${state?.emergency ? `: ${state.emergency}` : ''}`;
});

function startView(canvas: HTMLCanvasElement): (() => void) | undefined {
  const context = canvas.getContext('webgl2', { antialias: true });
  if (!context) {
    drawing.value = 'no WebGL';
    return undefined;
  }
  const view = new WorldView(canvas, context, viewpoint, () => {
    drawing.value = 'ready';
  });
  return () => view.stop();
}

export function FlightView(): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => (canvas.current ? startView(canvas.current) : undefined), []);
  return (
    <div class="stage" data-drawing={drawing.value}>
      <canvas ref={canvas} aria-label="The drone in its world" />
      <Camera />
      {drawing.value === 'building' && <p class="notice">Building the world…</p>}
      {drawing.value === 'no WebGL' && <p class="notice">No 3D view: this browser has no WebGL.</p>}
      <div class="corner left">
        <output class="pill" data-flight={flight.value} aria-label="Flight state">
          {label}
          {isPaused.value && ', paused'}
        </output>
        <ActiveFaults />
      </div>
      {drawing.value === 'ready' && (
        <div class="corner right">
          <Choice label="View" words={{ chase: 'Chase', orbit: 'Orbit' }} chosen={viewpoint} />
        </div>
      )}
    </div>
  );
}
