import { effect, type ReadonlySignal } from '@preact/signals';
import { Group, PerspectiveCamera, Vector3, WebGLRenderer } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { lagShare, wrapAngle } from '../../../physics/maths.ts';
import type { World } from '../../../scenarios/world-model/schema.ts';
import { chosenDrone, get } from '../api.ts';
import { connectionCount, feed, lastResetMs } from '../feed.ts';
import { AnimatedDrone } from './animated-drone.ts';
import { Scenery } from './scenery.ts';
import { Trail } from './trail.ts';

export type Viewpoint = 'chase' | 'orbit';

const CHASE = { behindM: 1.45, aboveM: 0.55, lookUpM: 0.12, easingS: 0.35 };
const ORBIT_START_M = new Vector3(-2.6, -1.7, 1.5);
/** Drawing continues for this long after the last change, so that the easing can finish. */
const SETTLING_MS = 2000;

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
  readonly #renderer: WebGLRenderer;
  readonly #camera = new PerspectiveCamera(50, 1, 0.1, 4000);
  readonly #orbit: OrbitControls;
  readonly #viewpoint: ReadonlySignal<Viewpoint>;
  readonly #drones: AnimatedDrone[] = [];
  readonly #trail = new Trail();
  readonly #moving = new Group().add(this.#trail);
  /** The fraction of the screen's resolution at which to draw. */
  readonly #resolutionScale: number;
  readonly #cleanups: (() => void)[];
  #scenery: Scenery | undefined;
  #drawnScenery: Scenery | undefined;
  #chaseYawRad = 0;
  #lastAppearance = '';
  #drawUntilMs = 0;
  #drawnMs = 0;

  constructor(
    canvas: HTMLCanvasElement,
    context: WebGL2RenderingContext,
    viewpoint: ReadonlySignal<Viewpoint>,
    onReady: () => void,
  ) {
    this.#renderer = new WebGLRenderer({ canvas, context });
    this.#resolutionScale = isSoftware(context) ? 0.5 : 1;
    this.#viewpoint = viewpoint;
    this.#camera.up.set(0, 0, 1);
    this.#orbit = Object.assign(new OrbitControls(this.#camera, canvas), {
      enablePan: false,
      minDistance: 0.6,
      maxDistance: 60,
      maxPolarAngle: 1.55,
    });
    this.#orbit.addEventListener('change', this.#requestRedraw);
    const resizes = new ResizeObserver(() => this.#fit(canvas));
    resizes.observe(canvas);
    // After a lost context, three.js uploads everything again but does not redraw by itself.
    canvas.addEventListener('webglcontextrestored', this.#requestRedraw);
    this.#cleanups = [
      () => resizes.disconnect(),
      () => canvas.removeEventListener('webglcontextrestored', this.#requestRedraw),
      effect(() => this.#loadWorld(onReady)),
      effect(() => {
        void [chosenDrone.value, connectionCount.value];
        this.#trail.erase();
        this.#requestRedraw();
      }),
      // `lastResetMs` also becomes undefined when the reset drops out of the event list. That must not erase the trail.
      effect(() => void (lastResetMs.value !== undefined && this.#trail.erase())),
      effect(() => this.#applyViewpoint(canvas)),
      effect(() => this.#watchForChange()),
    ];
    this.#renderer.setAnimationLoop((nowMs) => this.#draw(nowMs));
  }

  stop(): void {
    for (const stop of this.#cleanups) stop();
    for (const resource of [this.#drawnScenery, this.#trail, ...this.#drones, this.#orbit]) resource?.dispose();
    this.#renderer.dispose();
  }

  readonly #requestRedraw = (): void => {
    this.#drawUntilMs = performance.now() + SETTLING_MS;
  };

  #loadWorld(onReady: () => void): () => void {
    void [feed.world.value, connectionCount.value];
    let isLatest = true;
    const show = (scenery: Scenery): void => {
      if (!isLatest) return;
      this.#scenery = scenery;
      scenery.scene.add(this.#moving);
      this.#requestRedraw();
      onReady();
    };
    // If the emulator has gone, the next connection tries again.
    get<World>('world').then(
      (world) => Scenery.of(world).then(show),
      () => {},
    );
    return () => {
      isLatest = false;
    };
  }

  #applyViewpoint(canvas: HTMLCanvasElement): void {
    this.#orbit.enabled = this.#viewpoint.value === 'orbit';
    // In the chase view, a finger on the picture scrolls the page.
    canvas.style.touchAction = this.#orbit.enabled ? 'none' : 'auto';
    canvas.style.cursor = this.#orbit.enabled ? 'grab' : '';
    if (this.#orbit.enabled) this.#camera.position.copy(this.#orbit.target).add(ORBIT_START_M);
    this.#requestRedraw();
  }

  #watchForChange(): void {
    const drones = feed.frame.value?.drones;
    const appearance = JSON.stringify(drones, (_, value) =>
      typeof value === 'number' ? Math.round(value * 1000) : value,
    );
    if (appearance !== this.#lastAppearance) this.#requestRedraw();
    this.#lastAppearance = appearance;
  }

  #fit({ clientWidth, clientHeight }: HTMLCanvasElement): void {
    this.#renderer.setDrawingBufferSize(
      clientWidth,
      clientHeight,
      Math.min(devicePixelRatio, 2) * this.#resolutionScale,
    );
    this.#camera.aspect = clientWidth / clientHeight;
    this.#camera.updateProjectionMatrix();
    this.#requestRedraw();
  }

  #draw(nowMs: number): void {
    const frame = feed.frame.peek();
    const scenery = this.#scenery;
    const wallS = (nowMs - this.#drawnMs) / 1000;
    const isSettled = this.#drawnMs > this.#drawUntilMs;
    if (!frame || !scenery || isSettled) return;
    this.#drawnMs = nowMs;

    for (const extra of this.#drones.splice(frame.drones.length)) extra.removeFromParent().dispose();
    for (const [index, appearance] of frame.drones.entries()) {
      if (this.#drones[index]?.hull !== appearance.hull) {
        this.#drones[index]?.removeFromParent().dispose();
        this.#drones[index] = new AnimatedDrone(appearance);
        this.#moving.add(this.#drones[index]);
      }
      this.#drones[index].follow(
        appearance,
        scenery,
        wallS,
        frame.clock.paused ? 0 : wallS * Math.min(frame.clock.speed, 1),
      );
    }
    const { drawnPosition } = this.#drones[chosenDrone.peek() - 1] ?? this.#drones[0];
    if (frame.state.flight !== 'landed') this.#trail.extend(drawnPosition);
    // A flip reverses the heading for a moment, and the chase camera should not swing round with it.
    if (frame.state.flight !== 'flipping') {
      this.#chaseYawRad += wrapAngle(frame.state.attitude.yawRad - this.#chaseYawRad) * lagShare(CHASE.easingS, wallS);
    }
    this.#aim(drawnPosition);
    scenery.hideObstructions(this.#camera.position, drawnPosition);
    this.#renderer.render(scenery.scene, this.#camera);
    // Dispose of the old scene only after drawing the new one. A shader that is unused for a moment must be recompiled.
    if (this.#drawnScenery !== scenery) this.#drawnScenery?.dispose(scenery);
    this.#drawnScenery = scenery;
  }

  #aim(drawnPosition: Vector3): void {
    const { position } = this.#camera;
    const { target } = this.#orbit;
    const { behindM, aboveM, lookUpM } = CHASE;
    if (this.#orbit.enabled) position.sub(target).add(drawnPosition);
    else
      position
        .set(-behindM * Math.cos(this.#chaseYawRad), behindM * Math.sin(this.#chaseYawRad), aboveM)
        .add(drawnPosition);
    target.copy(drawnPosition);
    this.#camera.lookAt(drawnPosition.x, drawnPosition.y, drawnPosition.z + (this.#orbit.enabled ? 0 : lookUpM));
  }
}
