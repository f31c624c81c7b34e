import { effect, type ReadonlySignal, useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { STREAM_SIZES } from '../../optics/camera-rig.ts';
import type { CameraName, Optics } from '../../optics/view.ts';
import { CameraFrame } from '../../viewer/stage.tsx';
import type { ViewFeed } from '../../viewer/view-feed.ts';
import { CameraPainter } from './camera-painter.ts';

/** Keeps the canvas at the playhead until the returned function is called. It skips what it has no time to draw. */
function follow(
  painter: CameraPainter,
  feed: ViewFeed,
  camera: ReadonlySignal<CameraName>,
  model: Optics['model'],
): () => void {
  return effect(() => {
    const [world, frame, name] = [feed.world.value, feed.frame.value, camera.value];
    if (!world || !frame) return undefined;
    const request = requestAnimationFrame(() => {
      const { pose } = frame.drones[frame.followed];
      const others = frame.drones
        .filter((_, index) => index !== frame.followed)
        .map((drone) => ({ ...drone, rotorsRad: drone.motors }));
      painter.paint(
        world,
        { camera: name, optics: { model, distortion: false }, pose, others },
        STREAM_SIZES[model][name],
      );
    });
    return () => cancelAnimationFrame(request);
  });
}

/** What the drone's camera saw at the playhead. It is drawn again from the true pose, since a trace holds no video. */
export function Camera({ feed, model }: { feed: ViewFeed; model: Optics['model'] }): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const camera = useSignal<CameraName>('front');
  const painter = useSignal<CameraPainter | 'unavailable' | undefined>(undefined);
  useEffect(() => {
    const world = feed.world.peek();
    if (!canvas.current || !world) return;
    CameraPainter.start(canvas.current, world).then(
      (started) => {
        painter.value = started;
      },
      () => {
        painter.value = 'unavailable';
      },
    );
  }, []);
  const ready = painter.value;
  useEffect(() => (ready instanceof CameraPainter ? follow(ready, feed, camera, model) : undefined), [ready]);
  const { width, height } = STREAM_SIZES[model][camera.value];
  return (
    <CameraFrame camera={camera} aspect={width / height}>
      {ready === 'unavailable' ? (
        <p class="no-camera">No camera picture: this browser has no WebAssembly.</p>
      ) : (
        <canvas ref={canvas} width={width} height={height} aria-label="The drone's camera" />
      )}
    </CameraFrame>
  );
}
