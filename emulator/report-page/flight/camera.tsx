import { effect, type ReadonlySignal, useComputed, useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { STREAM_SIZES } from '../../optics/camera-rig.ts';
import type { CameraName, Optics, PictureSize, View } from '../../optics/view.ts';
import { CameraFrame } from '../../viewer/stage.tsx';
import type { ViewFeed, ViewFrame } from '../../viewer/view-feed.ts';
import { CameraPainter } from './camera-painter.ts';

function viewOf({ drones, followed }: ViewFrame, camera: CameraName, optics: Optics): View {
  // Any angle will do for a rotor, as long as it changes in flight.
  const others = drones
    .filter((_, index) => index !== followed)
    .map((drone) => ({ ...drone, rotorsRad: drone.motors }));
  return { camera, optics, pose: drones[followed].pose, others };
}

/** Returns the size of the video stream, or half of it if the screen would show no more. */
function useSize(
  model: Optics['model'],
  camera: ReadonlySignal<CameraName>,
  shownPx: ReadonlySignal<number>,
): ReadonlySignal<PictureSize> {
  const divisor = useComputed(() => (2 * shownPx.value <= STREAM_SIZES[model][camera.value].width ? 2 : 1));
  return useComputed(() => {
    const { width, height } = STREAM_SIZES[model][camera.value];
    return { width: width / divisor.value, height: height / divisor.value };
  });
}

/** What the drone's camera saw at the playhead. It is drawn again from the true pose, since a trace holds no video. */
export function Camera({ feed, optics }: { feed: ViewFeed; optics: Optics }): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const camera = useSignal<CameraName>('front');
  const shownPx = useSignal(0);
  const size = useSize(optics.model, camera, shownPx);
  const painter = useSignal<CameraPainter | 'unavailable' | undefined>(undefined);
  useEffect(() => {
    const [element, firstWorld] = [canvas.current, feed.world.peek()];
    if (!element || !firstWorld) return undefined;
    const resizes = new ResizeObserver(() => {
      shownPx.value = element.clientWidth * devicePixelRatio;
    });
    resizes.observe(element);
    CameraPainter.start(element, firstWorld)
      .catch(() => 'unavailable' as const)
      .then((started) => {
        painter.value = started;
      });
    const stop = effect(() => {
      const [ready, world, frame, wanted] = [painter.value, feed.world.value, feed.frame.value, size.value];
      if (!(ready instanceof CameraPainter) || !world || !frame) return undefined;
      const view = viewOf(frame, camera.value, optics);
      // A fast drag moves the playhead several times in a frame, and only the last place is drawn.
      const request = requestAnimationFrame(() => ready.paint(world, view, wanted));
      return () => cancelAnimationFrame(request);
    });
    return () => {
      stop();
      resizes.disconnect();
    };
  }, []);
  return (
    <CameraFrame camera={camera} aspect={size.value.width / size.value.height}>
      {painter.value === 'unavailable' ? (
        <p class="no-camera">No camera picture: this browser has no WebAssembly.</p>
      ) : (
        <canvas ref={canvas} {...size.value} aria-label="The drone's camera" />
      )}
    </CameraFrame>
  );
}
