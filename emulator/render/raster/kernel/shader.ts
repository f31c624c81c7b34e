// Turns the visible spans into pixels. A pixel is shaded once for each face that shows in it, so mostly once.
import { addressOf, atLeast } from './arrays';
import { Face, faces } from './face';
import { clamp, rounded, roundInto } from './numbers';
import { GAIN_ONE, RowAccumulator, Run, reserveCoverage, setCoverage } from './sampling';
import { ends, height, LINES_PER_ROW, nexts, spanFaces, width } from './spans';
import { Level, Texture } from './texture';

const MAX_RUN_PX = 96;
/** The most that a texture may drift through linear interpolation between two exact perspective divisions. */
const MAX_DRIFT_PX: f32 = 0.15;
/** A run spans at most this many texels of a shade map, unless that would make it shorter than `MIN_SHADED_RUN_PX`. */
const SHADE_TEXELS_PER_RUN: f32 = 2;
const MIN_SHADED_RUN_PX = 16;
const UV_ONE: f64 = 4294967296;

const run = new Run();
/**
 * The row being shaded is split into segments wherever one of its four scan lines changes face. These arrays hold the
 * start of each segment and its four faces.
 */
let segmentStarts = new StaticArray<i32>(0);
let segmentFaces = new StaticArray<i32>(0);
/** The number of segments in all the rows shaded so far. */
let earlierSegments: i64 = 0;
let luma = new RowAccumulator(0, 0, 0);
let blue = luma;
let red = luma;
export let picture = new StaticArray<u8>(0);

export function draw(): usize {
  const lumaSize = width * height;
  picture = atLeast(picture, lumaSize + (lumaSize >> 1) + 8);
  if (luma.capacity < width) {
    segmentStarts = new StaticArray<i32>(width + 1);
    segmentFaces = new StaticArray<i32>(width * LINES_PER_ROW);
    reserveCoverage(width);
    luma = new RowAccumulator(width, 0, 16);
    blue = new RowAccumulator(width, 128, 128);
    red = new RowAccumulator(width, 128, 128);
  }
  const start = addressOf(picture);
  for (let row = 0; row < height; row++) {
    shadeRow(row, 1);
    luma.flush(start + row * width, width);
  }
  for (let row = 0; row < height >> 1; row++) {
    const at = start + lumaSize + row * (width >> 1);
    shadeRow(row, 2);
    blue.flush(at, width >> 1);
    red.flush(at + (lumaSize >> 2), width >> 1);
  }
  return start;
}

/** `scale` is the size of a sample in pixels: 1 for luma and 2 for chroma. */
function shadeRow(row: i32, scale: i32): void {
  const count = splitRow(row, scale);
  for (let first = 0; first < count; first++) {
    for (let line = 0; line < LINES_PER_ROW; line++) {
      const number = segmentFaces[first * LINES_PER_ROW + line];
      const face = faces[number];
      if (face.shadedSegments > earlierSegments + first) continue;
      // Starting a span costs as much as dozens of pixels, so one span also includes the face's partly covered edges.
      let end = first;
      for (; end < count; end++) {
        const lines = i32x4.eq(v128.load(addressOf(segmentFaces) + 16 * end), i32x4.splat(number));
        const samples = popcnt(i32x4.bitmask(lines));
        if (samples === 0) break;
        setCoverage(segmentStarts[end], segmentStarts[end + 1], samples);
      }
      setCoverage(segmentStarts[end], segmentStarts[end] + 3, 0);
      face.shadedSegments = earlierSegments + end;
      shadeSpan(face, row, segmentStarts[first], segmentStarts[end], scale);
    }
  }
  earlierSegments += count;
}

/** Splits a row into segments by walking its four scan lines together. Returns the number of segments. */
function splitRow(row: i32, scale: i32): i32 {
  let count = 0;
  const shift = scale - 1;
  let a = row * scale * LINES_PER_ROW;
  let b = a + scale;
  let c = b + scale;
  let d = c + scale;
  for (let from = 0; from < width >> shift; from = segmentStarts[++count]) {
    // Rounding up on every other line spreads a chroma sample's four points over both its columns.
    while (ends[a] >> shift <= from) a = nexts[a];
    while ((ends[b] + shift) >> shift <= from) b = nexts[b];
    while (ends[c] >> shift <= from) c = nexts[c];
    while ((ends[d] + shift) >> shift <= from) d = nexts[d];
    segmentStarts[count + 1] = min(min(ends[a], ends[b] + shift), min(ends[c], ends[d] + shift)) >> shift;
    v128.store(addressOf(segmentFaces) + 16 * count, i32x4(spanFaces[a], spanFaces[b], spanFaces[c], spanFaces[d]));
  }
  return count;
}

function shadeSpan(face: Face, row: i32, from: i32, to: i32, scale: i32): void {
  const texture = changetype<Texture>(face.texture);
  const levels = scale === 1 ? texture.y : texture.u;
  const textureWidth = f64(1 << levels[0].widthBits);
  const textureHeight = f64(1 << levels[0].heightBits);

  // u / depth, v / depth and 1 / depth: their slopes per sample, and their values at the row's first sample.
  const uX = face.uX * scale;
  const vX = face.vX * scale;
  const wX = face.wX * scale;
  const uY = face.uY * scale;
  const vY = face.vY * scale;
  const wY = face.wY * scale;
  const u0 = uX * 0.5 + uY * (row + 0.5) + face.u0;
  const v0 = vX * 0.5 + vY * (row + 0.5) + face.v0;
  const w0 = wX * 0.5 + wY * (row + 0.5) + face.w0;

  let depth = depthOf(w0 + wX * from);
  let u = (u0 + uX * from) * depth;
  let v = (v0 + vX * from) * depth;
  let gain = face.gainAt(u, v) * GAIN_ONE;
  for (let x = from; x < to; x = run.to) {
    const uAcross = (uX - u * wX) * depth;
    const vAcross = (vX - v * wX) * depth;
    const uDown = (uY - u * wY) * depth;
    const vDown = (vY - v * wY) * depth;
    run.from = x;
    run.u = wrap(u);
    run.v = wrap(v);
    run.gain = i32(rounded(gain));

    let length = roundInto(f64(sqrt<f32>((MAX_DRIFT_PX * 4) / f32(abs(wX) * depth + 1e-9))) - 0.5, MAX_RUN_PX);
    if (face.shade) {
      const shadeTexelsPerPx = abs(face.sU * uAcross + face.sV * vAcross) + abs(face.tU * uAcross + face.tV * vAcross);
      const shadedPx = roundInto(f64(SHADE_TEXELS_PER_RUN / f32(shadeTexelsPerPx)) - 0.5, MAX_RUN_PX);
      length = min(length, max(MIN_SHADED_RUN_PX, shadedPx));
    }
    run.to = min(to, x + max(4, length & ~3));
    depth = depthOf(w0 + wX * run.to);
    const nextU = (u0 + uX * run.to) * depth;
    const nextV = (v0 + vX * run.to) * depth;
    const nextGain = face.gainAt(nextU, nextV) * GAIN_ONE;
    const perSample = 1.0 / (run.to - x);
    run.stepU = rounded((nextU - u) * UV_ONE * perSample);
    run.stepV = rounded((nextV - v) * UV_ONE * perSample);
    run.stepGain = i32((nextGain - gain) * perSample);
    u = nextU;
    v = nextV;
    gain = nextGain;

    const acrossLevel = levelOf(uAcross * textureWidth, vAcross * textureHeight);
    const downLevel = levelOf(uDown * textureWidth, vDown * textureHeight);
    const longLevel = max(acrossLevel, downLevel);
    if (scale === 2) {
      const level = clamp((longLevel + 64) >> 8, levels.length - 1);
      blue.add(run, levels[level], 256);
      red.add(run, texture.v[level], 256);
      continue;
    }
    // Each doubling of the probes along the footprint lets them come from a level finer.
    const stretch = longLevel - max(0, min(acrossLevel, downLevel));
    const probeBits = clamp((stretch + 64) >> 8, face.probeBits);
    if (probeBits === 0) addTrilinear(levels, longLevel, 256);
    else if (acrossLevel > downLevel) addProbes(levels, longLevel, probeBits, uAcross, vAcross);
    else addProbes(levels, longLevel, probeBits, uDown, vDown);
  }
}

/** Limits the depth, because the centre of a pixel on a face's edge may lie beyond that face's horizon. */
function depthOf(inverseDepth: f64): f64 {
  return inverseDepth > 1e-6 ? 1 / inverseDepth : 1e6;
}

function wrap(repeats: f64): i32 {
  return i32(rounded(repeats * UV_ONE));
}

/**
 * Returns the mipmap level, in 256ths, for one side (x, y) of a pixel's footprint in texels. The bits of a float
 * approximate its logarithm.
 */
function levelOf(x: f64, y: f64): i32 {
  return (reinterpret<i32>(f32(x * x + y * y)) - (127 << 23)) >> 16;
}

/** Filters anisotropically: spreads samples (probes) evenly along (u, v), the long side of the pixel's footprint. */
function addProbes(levels: Level[], longLevel: i32, probeBits: i32, u: f64, v: f64): void {
  const probes = 1 << probeBits;
  const halfU = wrap((0.5 * u) / probes);
  const halfV = wrap((0.5 * v) / probes);
  run.u -= (probes - 1) * halfU;
  run.v -= (probes - 1) * halfV;
  for (let probe = 0; probe < probes; probe++) {
    addTrilinear(levels, longLevel - (probeBits << 8), 256 >> probeBits);
    run.u += 2 * halfU;
    run.v += 2 * halfV;
  }
}

/** Filters trilinearly. Like a graphics card, it blends only over the middle half of the way between two levels. */
function addTrilinear(levels: Level[], level256ths: i32, share: i32): void {
  const clamped = clamp(level256ths, (levels.length - 1) << 8);
  const coarseShare = clamp((((clamped & 255) - 64) * share) >> 7, share);
  if (coarseShare < share) luma.add(run, levels[clamped >> 8], share - coarseShare);
  if (coarseShare > 0) luma.add(run, levels[(clamped >> 8) + 1], coarseShare);
}
