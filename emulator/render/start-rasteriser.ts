// Starts the rasteriser from the package's files. raster/ itself reads no file, so that a report page can run it too.
import { readFileSync } from 'node:fs';
import { bundledFile } from '../../scenarios/files/package-file.ts';
import { readBaked } from './baked.ts';
import type { Kernel } from './raster/kernel.ts';
import { Rasteriser } from './raster/rasteriser.ts';

// TypeScript declares this global only in its DOM library.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernel };
};

const compiled = new WebAssembly.Module(readFileSync(bundledFile('kernel.wasm')));

/** Creates an instance of the kernel, with its own memory. */
export function startKernel(): Kernel {
  return new WebAssembly.Instance(compiled).exports;
}

export const startRasteriser = (): Rasteriser => new Rasteriser(startKernel(), readBaked);
