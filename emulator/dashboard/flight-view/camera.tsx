import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { DetectedTag } from '../../http/feed-types.ts';
import type { CameraName } from '../../optics/view.ts';
import { percent } from '../../viewer/format.ts';
import { CameraFrame } from '../../viewer/stage.tsx';
import { forDrone, request, sleep } from '../api.ts';
import { feed, isPaused, isVisible, status } from '../feed.ts';

/** Snapshots are drawn by the same thread as the client's video, so the page requests no more than it needs. */
const MOVING_PERIOD_MS = 80;
const STILL_PERIOD_MS = 500;

const camera = signal<CameraName>('front');
const tags = signal<DetectedTag[]>([]);

async function showPicture(canvas: HTMLCanvasElement): Promise<void> {
  const response = await request('snapshot', { ...forDrone(), camera: camera.peek(), format: 'jpeg' });
  const picture = await createImageBitmap(await response.blob());
  Object.assign(canvas, { width: picture.width, height: picture.height }).getContext('2d')?.drawImage(picture, 0, 0);
  picture.close();
  tags.value = JSON.parse(response.headers.get('ardrone-tags') ?? '[]');
}

function pollSnapshots(canvas: HTMLCanvasElement): () => void {
  let stopped = false;
  const isStill = (): boolean => {
    const velocity = feed.frame.peek()?.state.velocity;
    return !velocity || isPaused.peek() || Math.hypot(velocity.x, velocity.y, velocity.z) < 0.001;
  };
  (async () => {
    while (!stopped) {
      const wanted = isVisible.peek() && status.peek() === 'live';
      // Errors are ignored here, because the feed reports a lost connection.
      await Promise.all([
        wanted && showPicture(canvas).catch(() => {}),
        sleep(isStill() ? STILL_PERIOD_MS : MOVING_PERIOD_MS),
      ]);
    }
  })();
  return () => {
    stopped = true;
  };
}

const TagOutlines = (): VNode => (
  <>
    {tags.value.map(({ type, x, y, width, height, distanceM }, index) => (
      <div
        key={index}
        class="tag"
        style={{
          left: percent(x - width / 2),
          top: percent(y - height / 2),
          width: percent(width),
          height: percent(height),
        }}
      >
        <span>
          {type} {distanceM.toFixed(1)} m
        </span>
      </div>
    ))}
  </>
);

export function Camera(): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => (canvas.current ? pollSnapshots(canvas.current) : undefined), []);
  return (
    <CameraFrame camera={camera} aspect={feed.emulator.value?.model === '1.0' ? 11 / 9 : 16 / 9}>
      <canvas ref={canvas} width={640} height={360} aria-label="The drone's camera" />
      <TagOutlines />
    </CameraFrame>
  );
}
