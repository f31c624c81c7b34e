import { readFileSync } from 'node:fs';
import { bundledFile } from '../../../scenarios/files/package-file.ts';

/** The number of the face that shows where no other does. */
export const BACKGROUND = 0;

/** A linear function of two variables: their factors, and a constant. */
type Linear = [number, number, number];

/**
 * What kernel/ exports. A picture is made by calling the middle group in order. Points of the picture are in pixels
 * from its top left corner, and an address is good until the next call.
 */
export interface Kernel {
  memory: { buffer: ArrayBuffer };
  /** Frees what is neither pinned nor used by the kernel. */
  __collect(): void;
  __pin(handle: number): number;
  __unpin(handle: number): void;

  /** The address at which to put texels for the next three. */
  reserveTexels(byteCount: number): number;
  /** From RGBA to the planes of YUV 4:2:0, in place. The sides are powers of two. Returns their address. */
  convertTexels(width: number, height: number): number;
  /** From such planes. Returns a handle. */
  createTexture(width: number, height: number): number;
  /** From single bytes. Returns a handle. */
  createShadeMap(width: number, height: number): number;

  clear(width: number, height: number): void;
  /** Of a convex outline, anticlockwise as seen. */
  addCorner(x: number, y: number): void;
  /** Closes the outline, given 1 / depth over the picture. Returns the face's number, counted from 1. */
  addFace(...inverseDepth: Linear): number;
  findVisible(): void;
  shows(face: number): 0 | 1;
  /** Given u / depth and v / depth over the picture. Only a face that shows needs this and the next two. */
  mapFace(face: number, texture: number, probes: number, ...uv: [...Linear, ...Linear]): void;
  lightFace(face: number, ambient: number, direct: number): void;
  /** Given the shade map's two coordinates over those of the texture. */
  shadeFace(face: number, shadeMap: number, ...st: [...Linear, ...Linear]): void;
  /** Returns the picture's address. */
  draw(): number;

  /** The address at which to put a lens's scales. */
  reserveScales(count: number): number;
  /** Puts the picture just drawn through that lens, and returns the address of the result. */
  bend(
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

// TypeScript declares this global only among those of browsers.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernel };
};

const compiled = new WebAssembly.Module(readFileSync(bundledFile('kernel.wasm')));

/** Each has a memory of its own. */
export function startKernel(): Kernel {
  return new WebAssembly.Instance(compiled).exports;
}
