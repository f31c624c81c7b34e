// The rasteriser's work for each line and pixel. This folder is AssemblyScript, which `npm run build` compiles to
// WebAssembly with SIMD. Array bounds are not checked. ../kernel.ts declares and describes these exports.

export { lightFace, mapFace, shadeFace } from './face';
export { distort, reserveScales } from './lens';
export { draw } from './shader';
export { addCorner, addFace, clear, findVisible, isVisible } from './spans';
export { convertTexels, createShadeMap, createTexture, reserveTexels } from './texture';
