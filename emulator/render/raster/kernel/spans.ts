// Finds the nearest face at each sample with a span buffer, so there is no work per pixel. Each scan line is a linked
// list of spans that cover it, and the index of its first span is the line's number. Inverse depth is linear along a
// line, so two faces cross at most once on it.
import { atLeast } from './arrays';
import { Face, faces } from './face';
import { roundInto } from './numbers';

/** Each row of pixels is sampled along this many lines, which smooths edges as 4x multisampling does. */
export const LINES_PER_ROW = 4;
/** The horizontal position of each line's sample within a pixel. Together they form a rotated grid. */
const SAMPLE_X: StaticArray<f64> = [0.375, 0.875, 0.125, 0.625];
/** The number of the background face, which is infinitely far away. */
const BACKGROUND = 0;
/** Keeps the first of two coplanar faces in front, despite rounding errors. */
const TIE_BREAK = 1 - 1e-9;

export let width = 0;
export let height = 0;
/** For each span: the pixel after its last, its face, and the next span. */
export let ends = new StaticArray<i32>(0);
export let spanFaces = new StaticArray<i32>(0);
export let nexts = new StaticArray<i32>(0);
let spanCount = 0;
let lineCount = 0;
let faceCount = 0;
/** The outline being added: its (x, y) pairs, and where each line enters and leaves it. */
let corners = new StaticArray<f64>(0);
let cornerCount = 0;
let lefts = new StaticArray<i32>(0);
let rights = new StaticArray<i32>(0);

export function clear(pictureWidth: i32, pictureHeight: i32): void {
  width = pictureWidth;
  height = pictureHeight;
  spanCount = lineCount = height * LINES_PER_ROW;
  faceCount = 1;
  lefts = atLeast(lefts, lineCount);
  rights = atLeast(rights, lineCount);
  reserveSpans(lineCount);
  ends.fill(width, 0, lineCount);
  spanFaces.fill(BACKGROUND, 0, lineCount);
}

export function addCorner(x: f64, y: f64): void {
  corners = atLeast(corners, 2 * cornerCount + 2);
  corners[2 * cornerCount] = x;
  corners[2 * cornerCount + 1] = y;
  cornerCount++;
}

export function addFace(wX: f64, wY: f64, w0: f64): i32 {
  if (faceCount === faces.length) faces.push(new Face());
  const face = faces[faceCount];
  face.wX = wX;
  face.wY = wY;
  face.w0 = w0;
  face.isVisible = false;
  let firstLine = lineCount;
  let endLine = 0;
  for (let to = 0, from = cornerCount - 1; to < cornerCount; from = to++) {
    // Edges are always walked from the top down, so that two faces agree exactly on an edge that they share.
    const descends = corners[2 * to + 1] > corners[2 * from + 1];
    const top = 2 * (descends ? from : to);
    const bottom = 2 * (descends ? to : from);
    const topLine = corners[top + 1] * LINES_PER_ROW - 0.5;
    const bottomLine = corners[bottom + 1] * LINES_PER_ROW - 0.5;
    const first = roundInto(ceil(topLine), lineCount);
    const end = roundInto(ceil(bottomLine), lineCount);
    if (first >= end) continue;
    const topX = corners[top];
    const slope = (corners[bottom] - topX) / (bottomLine - topLine);
    const side = descends ? lefts : rights;
    for (let line = first; line < end; line++) {
      side[line] = roundInto(ceil(topX + (line - topLine) * slope - SAMPLE_X[line & (LINES_PER_ROW - 1)]), width);
    }
    firstLine = min(firstLine, first);
    endLine = max(endLine, end);
  }
  for (let line = firstLine; line < endLine; line++) {
    if (lefts[line] < rights[line]) insert(faceCount, line, lefts[line], rights[line]);
  }
  cornerCount = 0;
  return faceCount++;
}

export function findVisible(): void {
  for (let line = 0; line < lineCount; line++) {
    for (let span = line, start = 0; start < width; start = ends[span], span = nexts[span]) {
      faces[spanFaces[span]].isVisible = true;
    }
  }
}

export function isVisible(number: i32): bool {
  return faces[number].isVisible;
}

function insert(number: i32, line: i32, left: i32, right: i32): void {
  if (spanCount + 2 * width > ends.length) reserveSpans(spanCount + 2 * width);
  const face = faces[number];
  const sampleX = SAMPLE_X[line & (LINES_PER_ROW - 1)];
  const y = (line + 0.5) / LINES_PER_ROW;
  const ownSlope = face.wX * TIE_BREAK;
  const ownBase = (face.wY * y + face.w0) * TIE_BREAK;
  let previous = -1;
  for (let span = line, start = 0; start < right; start = ends[span], previous = span, span = nexts[span]) {
    const end = ends[span];
    if (end <= left) continue;
    const other = faces[spanFaces[span]];
    const slope = ownSlope - other.wX;
    const lead = ownBase - other.wY * y - other.w0 + slope * sampleX;
    let from = max(start, left);
    let to = min(end, right);
    const leadsAtFirst = lead + slope * from > 0;
    const leadsAtLast = lead + slope * (to - 1) > 0;
    if (!leadsAtFirst && !leadsAtLast) continue;
    if (leadsAtFirst !== leadsAtLast) {
      const crossing = max(from + 1, min(to - 1, i32(ceil(-lead / slope))));
      if (leadsAtFirst) to = crossing;
      else from = crossing;
    }
    if (to < end) split(span, to);
    if (from > start) {
      split(span, from);
      span = nexts[span];
    } else if (previous >= 0 && spanFaces[previous] === number) {
      ends[previous] = to;
      nexts[previous] = nexts[span];
      span = previous;
    }
    spanFaces[span] = number;
  }
}

function split(span: i32, at: i32): void {
  const rest = spanCount++;
  ends[rest] = ends[span];
  spanFaces[rest] = spanFaces[span];
  nexts[rest] = nexts[span];
  ends[span] = at;
  nexts[span] = rest;
}

function reserveSpans(count: i32): void {
  ends = atLeast(ends, count);
  spanFaces = atLeast(spanFaces, count);
  nexts = atLeast(nexts, count);
}
