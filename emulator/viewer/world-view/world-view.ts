import { effect, type ReadonlySignal } from '@preact/signals';
import { Group, PerspectiveCamera, Vector3, WebGLRenderer } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { lagShare, wrapAngle } from '../../../physics/maths.ts';
import type { DroneModel } from '../../scene/drone-model.ts';
import { distanceM } from '../path.ts';
import { TRAIL_COLOURS, type TrailKind, type ViewFeed, type ViewFrame } from '../view-feed.ts';
import { AnimatedDrone } from './animated-drone.ts';
import { buildBaselineDrone } from './baseline-drone.ts';
import { Scenery } from './scenery.ts';
import { Trail } from './trail.ts';

export type Viewpoint = 'chase' | 'orbit';

const CHASE = { lookUpM: 0.12, easingS: 0.35, settledRad: 0.004 };
const ORBIT_START_M = new Vector3(-2.6, -1.7, 1.5);
const UP = new Vector3(0, 0, 1);
/** WebGL in software draws a moving picture at this share of the resolution, and then the still one in full. */
const SOFTWARE_MOVING_SHARE = 0.5;
const STILL_AFTER_MS = 200;
/** Two drones that are closer than this would only make each other hard to see. */
const BASELINE_APART_M = 0.03;

/** Whether WebGL runs on the CPU, where every pixel takes time from the emulator and the client. */
function isSoftware(context: WebGL2RenderingContext): boolean {
  const plainName = context.getParameter(context.RENDERER);
  // Chromium and Safari give the name only through an extension, which Firefox has deprecated.
  const info = plainName === 'WebKit WebGL' && context.getExtension('WEBGL_debug_renderer_info');
  const name = info ? context.getParameter(info.UNMASKED_RENDERER_WEBGL) : plainName;
  return /swiftshader|llvmpipe|software|basic render/i.test(name);
}

/** Draws the world and its drones, but only while something changes. */
export class WorldView {
  readonly #canvas: HTMLCanvasElement;
  readonly #feed: ViewFeed;
  /** It is undefined while the view is hidden. */
  readonly #viewpoint: ReadonlySignal<Viewpoint | undefined>;
  readonly #renderer: WebGLRenderer;
  readonly #camera = new PerspectiveCamera(50, 1, 0.1, 4000);
  readonly #orbit: OrbitControls;
  readonly #drones: AnimatedDrone[] = [];
  readonly #trails = (Object.keys(TRAIL_COLOURS) as TrailKind[]).map((kind) => new Trail(kind));
  readonly #moving = new Group().add(...this.#trails);
  readonly #movingShare: number;
  readonly #cleanups: (() => void)[];
  #baselineDrone: DroneModel | undefined;
  #scenery: Scenery | undefined;
  #drawnScenery: Scenery | undefined;
  #chaseYawRad: number | undefined;
  #lastAppearance = '';
  #hasChanged = true;
  #changedMs = 0;
  #lastFrameMs = 0;
  /** The share of the screen's resolution that the canvas has now. It is 0 if the canvas must be sized again. */
  #resolutionShare = 0;

  constructor(
    context: WebGL2RenderingContext,
    feed: ViewFeed,
    viewpoint: ReadonlySignal<Viewpoint | undefined>,
    onReady: () => void,
  ) {
    const canvas = context.canvas as HTMLCanvasElement;
    this.#canvas = canvas;
    this.#feed = feed;
    this.#viewpoint = viewpoint;
    this.#renderer = new WebGLRenderer({ canvas, context });
    this.#movingShare = isSoftware(context) ? SOFTWARE_MOVING_SHARE : 1;
    this.#camera.up.copy(UP);
    this.#orbit = Object.assign(new OrbitControls(this.#camera, canvas), {
      enablePan: false,
      minDistance: 0.6,
      maxDistance: 60,
      maxPolarAngle: 1.55,
    });
    this.#orbit.addEventListener('change', this.#requestRedraw);
    const resizes = new ResizeObserver(() => {
      this.#resolutionShare = 0;
      this.#requestRedraw();
    });
    resizes.observe(canvas);
    // After a lost context, three.js uploads everything again but does not redraw by itself.
    canvas.addEventListener('webglcontextrestored', this.#requestRedraw);
    this.#cleanups = [
      () => resizes.disconnect(),
      () => canvas.removeEventListener('webglcontextrestored', this.#requestRedraw),
      effect(() => this.#loadWorld(onReady)),
      effect(() => this.#applyViewpoint()),
      effect(() => this.#watchForChange()),
    ];
    this.#renderer.setAnimationLoop((nowMs) => this.#onAnimationFrame(nowMs));
  }

  stop(): void {
    for (const stop of this.#cleanups) stop();
    for (const resource of [this.#drawnScenery, ...this.#trails, ...this.#drones, this.#orbit]) resource?.dispose();
    this.#renderer.dispose();
  }

  readonly #requestRedraw = (): void => {
    this.#hasChanged = true;
  };

  #loadWorld(onReady: () => void): () => void {
    const world = this.#feed.world.value;
    let isLatest = true;
    const show = (scenery: Scenery): void => {
      if (!isLatest) return;
      this.#scenery = scenery;
      scenery.scene.add(this.#moving);
      this.#requestRedraw();
      onReady();
    };
    if (world) Scenery.of(world).then(show);
    return () => {
      isLatest = false;
    };
  }

  #applyViewpoint(): void {
    const { style } = this.#canvas;
    this.#orbit.enabled = this.#viewpoint.value === 'orbit';
    // In the chase view, a finger on the picture scrolls the page.
    style.touchAction = this.#orbit.enabled ? 'none' : 'auto';
    style.cursor = this.#orbit.enabled ? 'grab' : '';
    if (this.#orbit.enabled) this.#camera.position.copy(this.#orbit.target).add(ORBIT_START_M);
    this.#requestRedraw();
  }

  #watchForChange(): void {
    const frame = this.#feed.frame.value;
    const lengths = this.#trails.map(({ kind }) => frame?.trails[kind]?.length);
    const appearance = JSON.stringify([frame?.drones, frame?.followed, frame?.baseline, lengths], (_, value) =>
      typeof value === 'number' ? Math.round(value * 1000) : value,
    );
    if (appearance !== this.#lastAppearance) this.#requestRedraw();
    this.#lastAppearance = appearance;
  }

  #onAnimationFrame(nowMs: number): void {
    const [frame, scenery] = [this.#feed.frame.peek(), this.#scenery];
    const wallS = (nowMs - this.#lastFrameMs) / 1000;
    this.#lastFrameMs = nowMs;
    if (!frame || !scenery || !this.#viewpoint.peek()) return;
    if (this.#hasChanged) {
      this.#changedMs = nowMs;
      this.#hasChanged = this.#follow(frame, scenery, wallS);
      this.#draw(scenery, this.#movingShare);
    } else if (this.#resolutionShare < 1 && nowMs - this.#changedMs > STILL_AFTER_MS) this.#draw(scenery, 1);
  }

  /** Eases everything towards the frame, and returns whether anything is still moving. */
  #follow(frame: ViewFrame, scenery: Scenery, wallS: number): boolean {
    let isMoving = false;
    for (const extra of this.#drones.splice(frame.drones.length)) extra.removeFromParent().dispose();
    for (const [index, look] of frame.drones.entries()) {
      if (this.#drones[index]?.hull !== look.hull) {
        this.#drones[index]?.removeFromParent().dispose();
        this.#drones[index] = new AnimatedDrone(look);
        this.#moving.add(this.#drones[index]);
      }
      isMoving = this.#drones[index].follow(look, scenery, wallS, wallS * Math.min(frame.speed, 1)) || isMoving;
    }
    for (const trail of this.#trails) trail.show(frame.trails[trail.kind] ?? []);
    this.#showBaseline(frame);

    const { flight, yawRad } = frame.state;
    this.#chaseYawRad ??= yawRad;
    // A flip reverses the heading for a moment, and the chase camera should not swing round with it.
    const behindRad = flight === 'flipping' ? 0 : wrapAngle(yawRad - this.#chaseYawRad);
    this.#chaseYawRad += behindRad * lagShare(CHASE.easingS, wallS);
    const { drawnPosition } = this.#drones[frame.followed];
    this.#aim(drawnPosition, this.#chaseYawRad);
    scenery.hideObstructions(this.#camera.position, drawnPosition);
    return isMoving || Math.abs(behindRad) > CHASE.settledRad;
  }

  #showBaseline({ baseline, drones, followed }: ViewFrame): void {
    this.#baselineDrone?.removeFromParent();
    if (!baseline || distanceM(baseline.position, drones[followed].pose.position) < BASELINE_APART_M) return;
    this.#baselineDrone ??= buildBaselineDrone();
    this.#moving.add(this.#baselineDrone.setPose(baseline));
  }

  #aim(drawnPosition: Vector3, chaseYawRad: number): void {
    const { position } = this.#camera;
    const { target, enabled: isOrbit } = this.#orbit;
    if (isOrbit) position.sub(target).add(drawnPosition);
    else position.copy(this.#feed.chaseOffsetM).applyAxisAngle(UP, -chaseYawRad).add(drawnPosition);
    target.copy(drawnPosition);
    this.#camera.lookAt(drawnPosition.x, drawnPosition.y, drawnPosition.z + (isOrbit ? 0 : CHASE.lookUpM));
  }

  #draw(scenery: Scenery, resolutionShare: number): void {
    if (resolutionShare !== this.#resolutionShare) {
      const { clientWidth, clientHeight } = this.#canvas;
      this.#resolutionShare = resolutionShare;
      this.#renderer.setDrawingBufferSize(clientWidth, clientHeight, devicePixelRatio * resolutionShare);
      this.#camera.aspect = clientWidth / clientHeight;
      this.#camera.updateProjectionMatrix();
    }
    this.#renderer.render(scenery.scene, this.#camera);
    // Dispose of the old scene only after drawing the new one. A shader that is unused for a moment must be recompiled.
    if (this.#drawnScenery !== scenery) this.#drawnScenery?.dispose(scenery);
    this.#drawnScenery = scenery;
  }
}
