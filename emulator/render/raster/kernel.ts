/** The number of the background face, which is visible wherever no other face is. */
export const BACKGROUND = 0;

/** The coefficients [a, b, c] of the function a * x + b * y + c. */
type Linear = [number, number, number];

/**
 * The exports of the WebAssembly module in kernel/. To draw a picture, call the methods from `clear` to `draw` in
 * order. Coordinates are in pixels from the top left corner. A returned address is valid until the next call.
 */
export interface Kernel {
  memory: { buffer: ArrayBuffer };
  /** Frees what is neither pinned nor used by the kernel. */
  __collect(): void;
  __pin(handle: number): number;
  __unpin(handle: number): void;

  /** Returns the address at which to write the input of the next three methods. */
  reserveTexels(byteCount: number): number;
  /** Converts RGBA to planar YUV 4:2:0 in place, and returns the address. The sides must be powers of two. */
  convertTexels(width: number, height: number): number;
  /** Creates a texture from planar YUV 4:2:0, and returns its handle. */
  createTexture(width: number, height: number): number;
  /** Creates a shade (ambient occlusion) map from one byte per texel, and returns its handle. */
  createShadeMap(width: number, height: number): number;

  clear(width: number, height: number): void;
  /** Adds a corner to the current convex polygon. Corners run anticlockwise on the screen. */
  addCorner(x: number, y: number): void;
  /** Closes the polygon, given 1 / depth as a function of (x, y). Returns the face's number, counted from 1. */
  addFace(...inverseDepth: Linear): number;
  findVisible(): void;
  isVisible(face: number): 0 | 1;
  /**
   * Sets a face's texture, given u / depth and v / depth as functions of (x, y). `probes` is the most anisotropic
   * samples per pixel. Only a visible face needs this method and the next two.
   */
  mapFace(face: number, texture: number, probes: number, ...uv: [...Linear, ...Linear]): void;
  lightFace(face: number, ambient: number, direct: number): void;
  /** Sets a face's shade map, given the map's coordinates (s, t) as functions of the texture's (u, v). */
  shadeFace(face: number, shadeMap: number, ...st: [...Linear, ...Linear]): void;
  /** Returns the picture's address. */
  draw(): number;

  /** Returns the address at which to write `Lens.scales`. */
  reserveScales(count: number): number;
  /** Applies that lens's distortion to the picture just drawn, and returns the address of the result. */
  distort(
    width: number,
    height: number,
    centerX: number,
    centerY: number,
    pinholeCenterX: number,
    pinholeCenterY: number,
    entriesPerX2: number,
    entriesPerY2: number,
  ): number;
}
