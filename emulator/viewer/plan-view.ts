import { effect } from '@preact/signals';
import { Vector3 } from 'three';
import type { Pose, Rotation, Vector } from '../../physics/geometry.ts';
import { TURN_RAD } from '../../physics/maths.ts';
import { memoised } from '../../physics/memoised.ts';
import type { World } from '../../scenarios/world-model/schema.ts';
import { shapesOf, tagsOf, type WorldShape } from '../../scenarios/world-model/shapes.ts';
import { DRONE_RADIUS_M, ROTOR_POSITIONS_M } from '../optics/drone-shape.ts';
import { colourOfFinish } from '../scene/materials.ts';
import { type Extent, emptyExtent, isJump, widenExtent } from './path.ts';
import { followTheme, themeColour } from './theme.ts';
import { TRAIL_COLOURS, type TrailKind, type ViewFeed, type ViewFrame } from './view-feed.ts';

/** What begins above this height, such as a ceiling, would hide the floor. */
const OVERHEAD_M = 2.2;
/** A world up to this size is shown whole. In a larger one, the view shows the path and its surroundings. */
const LARGEST_WHOLE_M = 16;
const SURROUNDINGS_M = 2;
const MARGIN_PX = 14;
const SMALLEST_DRONE_PX = 11;
const SMALLEST_GRID_PX = 24;
const ROTOR_RADIUS_M = 0.115;

interface Footprint {
  outline: Path2D;
  colour: string;
  isSolid: boolean;
}

function headingRadOf(rotation: Rotation): number {
  const { x, y } = new Vector3(1, 0, 0).applyQuaternion(rotation);
  return Math.atan2(y, x);
}

function cornersOf({ position, rotation }: Pose, sizeM: Pick<Vector, 'x' | 'y'>): Vector[] {
  return [
    [1, 1],
    [-1, 1],
    [-1, -1],
    [1, -1],
  ].map(([x, y]) => new Vector3((x * sizeM.x) / 2, (y * sizeM.y) / 2, 0).applyQuaternion(rotation).add(position));
}

function polygonOf(corners: Vector[]): Path2D {
  const outline = new Path2D();
  for (const { x, y } of corners) outline.lineTo(x, y);
  outline.closePath();
  return outline;
}

const heightOf = ({ body }: WorldShape): number => (body.shape === 'box' ? body.sizeM.z : body.heightM);
const topOf = (shape: WorldShape): number => shape.body.pose.position.z + heightOf(shape) / 2;

/** Returns the footprints of a world's objects, lowest first, and the area that they cover. */
const floorPlanOf = memoised((world: World): { footprints: Footprint[]; extent: Extent } => {
  const extent = emptyExtent();
  const shapes = shapesOf(world)
    .filter((shape) => topOf(shape) - heightOf(shape) < OVERHEAD_M)
    .sort((one, other) => topOf(one) - topOf(other));
  const objects = shapes.map(({ body, finish, solid }): Footprint => {
    const sizeM = body.shape === 'box' ? body.sizeM : { x: 2 * body.radiusM, y: 2 * body.radiusM };
    const corners = cornersOf(body.pose, sizeM);
    corners.reduce(widenExtent, extent);
    const outline = body.shape === 'box' ? polygonOf(corners) : new Path2D();
    if (body.shape === 'cylinder') outline.arc(body.pose.position.x, body.pose.position.y, body.radiusM, 0, TURN_RAD);
    return { outline, colour: colourOfFinish(finish), isSolid: solid };
  });
  const tags = tagsOf(world).map(({ pose, widthM, heightM }) => ({
    outline: polygonOf(cornersOf(pose, { x: heightM, y: widthM })),
    colour: '#f08a24',
    isSolid: true,
  }));
  return { footprints: [...objects, ...tags], extent };
});

function shownExtent(world: Extent, path: Extent): Extent {
  const isWhole = Math.max(world.maxX - world.minX, world.maxY - world.minY) <= LARGEST_WHOLE_M;
  const isInside = (inner: Extent, outer: Extent): boolean =>
    inner.minX >= outer.minX && inner.maxX <= outer.maxX && inner.minY >= outer.minY && inner.maxY <= outer.maxY;
  if (isWhole && isInside(path, world)) return world;
  // Whole metres keep the picture still while a live path grows.
  return {
    minX: Math.floor(path.minX - SURROUNDINGS_M),
    maxX: Math.ceil(path.maxX + SURROUNDINGS_M),
    minY: Math.floor(path.minY - SURROUNDINGS_M),
    maxY: Math.ceil(path.maxY + SURROUNDINGS_M),
  };
}

/** Draws the world from above, with x to the right and y upwards. It needs no WebGL. */
export class PlanView {
  readonly #canvas: HTMLCanvasElement;
  readonly #context: CanvasRenderingContext2D;
  readonly #feed: ViewFeed;
  readonly #resizes = new ResizeObserver(() => this.#requestRedraw());
  readonly #stopFollowing: () => void;
  #request: number | undefined;
  /** The length of a CSS pixel in the world. */
  #pixelM = 1;

  constructor(canvas: HTMLCanvasElement, feed: ViewFeed) {
    this.#canvas = canvas;
    this.#context = canvas.getContext('2d') as CanvasRenderingContext2D;
    this.#feed = feed;
    this.#resizes.observe(canvas);
    this.#stopFollowing = effect(() => {
      followTheme();
      void [feed.world.value, feed.frame.value];
      this.#requestRedraw();
    });
  }

  stop(): void {
    this.#stopFollowing();
    this.#resizes.disconnect();
    if (this.#request !== undefined) cancelAnimationFrame(this.#request);
  }

  #requestRedraw(): void {
    this.#request ??= requestAnimationFrame(() => {
      this.#request = undefined;
      const [world, frame] = [this.#feed.world.peek(), this.#feed.frame.peek()];
      if (world && frame && this.#canvas.clientHeight > 2 * MARGIN_PX) this.#draw(world, frame);
    });
  }

  #draw(world: World, frame: ViewFrame): void {
    const context = this.#context;
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    const { footprints, extent } = floorPlanOf(world);
    const { minX, maxX, minY, maxY } = shownExtent(extent, frame.extent);
    const pixelM = Math.max((maxX - minX) / (width - 2 * MARGIN_PX), (maxY - minY) / (height - 2 * MARGIN_PX));
    this.#pixelM = pixelM;
    const [leftM, topM] = [(minX + maxX - width * pixelM) / 2, (minY + maxY + height * pixelM) / 2];
    // Setting the size also clears the canvas.
    Object.assign(this.#canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const scale = devicePixelRatio / pixelM;
    context.setTransform(scale, 0, 0, -scale, -leftM * scale, topM * scale);
    context.lineJoin = context.lineCap = 'round';

    const gridM = 10 ** Math.max(0, Math.ceil(Math.log10(SMALLEST_GRID_PX * pixelM)));
    this.#drawGrid({ minX: leftM, maxX: leftM + width * pixelM, minY: topM - height * pixelM, maxY: topM }, gridM);
    for (const footprint of footprints) this.#drawFootprint(footprint);
    for (const kind of Object.keys(TRAIL_COLOURS) as TrailKind[]) this.#drawTrail(kind, frame.trails[kind] ?? []);
    if (frame.baseline) this.#drawDrone(frame.baseline, TRAIL_COLOURS.baseline);
    for (const [index, { pose }] of frame.drones.entries()) {
      const ownColour = frame.state.emergency ? '--bad' : '--text';
      const number = frame.drones.length > 1 ? index + 1 : undefined;
      this.#drawDrone(pose, themeColour(index === frame.followed ? ownColour : '--muted'), number);
    }

    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.font = '11px system-ui';
    context.fillStyle = themeColour('--muted');
    if (width > 300) context.fillText(`${gridM} m grid,  x →  y ↑`, 10, height - 8);
  }

  #setPen(colour: string, widthPx: number): void {
    this.#context.strokeStyle = this.#context.fillStyle = colour;
    this.#context.lineWidth = widthPx * this.#pixelM;
  }

  #drawGrid({ minX, maxX, minY, maxY }: Extent, gridM: number): void {
    const context = this.#context;
    this.#setPen(themeColour('--line'), 1);
    context.beginPath();
    for (let x = Math.ceil(minX / gridM) * gridM; x < maxX; x += gridM) {
      context.moveTo(x, minY);
      context.lineTo(x, maxY);
    }
    for (let y = Math.ceil(minY / gridM) * gridM; y < maxY; y += gridM) {
      context.moveTo(minX, y);
      context.lineTo(maxX, y);
    }
    context.stroke();
  }

  #drawFootprint({ outline, colour, isSolid }: Footprint): void {
    const context = this.#context;
    this.#setPen(themeColour('--muted'), 1);
    context.fillStyle = colour;
    context.globalAlpha = isSolid ? 0.6 : 0.18;
    context.fill(outline);
    if (isSolid) context.stroke(outline);
    context.globalAlpha = 1;
  }

  #drawTrail(kind: TrailKind, points: Vector[]): void {
    const context = this.#context;
    this.#setPen(TRAIL_COLOURS[kind], kind === 'flown' ? 3 : 2);
    context.beginPath();
    for (const [index, point] of points.entries()) {
      if (index > 0 && isJump(points[index - 1], point)) context.moveTo(point.x, point.y);
      else context.lineTo(point.x, point.y);
    }
    context.stroke();
  }

  #drawDrone({ position, rotation }: Pose, colour: string, number?: number): void {
    const context = this.#context;
    const enlargement = Math.max(1, (SMALLEST_DRONE_PX * this.#pixelM) / DRONE_RADIUS_M);
    context.save();
    context.translate(position.x, position.y);
    context.scale(enlargement, enlargement);
    this.#setPen(colour, 1.5 / enlargement);
    context.save();
    context.rotate(headingRadOf(rotation));
    for (const { x, y } of ROTOR_POSITIONS_M) {
      context.beginPath();
      context.arc(x, y, ROTOR_RADIUS_M, 0, TURN_RAD);
      context.stroke();
    }
    context.fill(new Path2D('M0.36 0L-0.14 0.075L-0.14 -0.075Z'));
    context.restore();
    if (number !== undefined) {
      context.translate(DRONE_RADIUS_M, DRONE_RADIUS_M);
      context.scale(this.#pixelM / enlargement, -this.#pixelM / enlargement);
      context.font = '600 12px system-ui';
      context.fillText(String(number), 0, 0);
    }
    context.restore();
  }
}
