// The rasteriser's work for each line and pixel. This folder is AssemblyScript, which `npm run build` compiles to
// WebAssembly with SIMD. Array bounds are not checked. ../kernel.ts declares and describes these exports.

export { lightFace, mapFace, shadeFace } from './face';
export { bend, reserveScales } from './lens';
export { draw } from './shader';
export { addCorner, addFace, clear, findVisible, shows } from './spans';
export { convertTexels, createShadeMap, createTexture, reserveTexels } from './texture';
