// Resamples the pinhole picture to apply lens distortion. See emulator/scene/lens.ts.
import { addressOf, atLeast } from './arrays';
import { blendBytes, laneShares, paired, ramp } from './sampling';
import { picture } from './shader';
import { height as pinholeHeight, width as pinholeWidth } from './spans';

let scales = new StaticArray<f64>(0);
let distorted = new StaticArray<u8>(0);

export function reserveScales(count: i32): usize {
  if (scales.length !== count) scales = new StaticArray<f64>(count);
  return addressOf(scales);
}

export function distort(
  width: i32,
  height: i32,
  centerX: f64,
  centerY: f64,
  pinholeCenterX: f64,
  pinholeCenterY: f64,
  entriesPerX2: f64,
  entriesPerY2: f64,
): usize {
  distorted = atLeast(distorted, (width * height * 3) / 2 + 8);
  let source = addressOf(picture);
  let target = addressOf(distorted);
  for (let plane = 0; plane < 3; plane++) {
    const scale = plane === 0 ? 1 : 2;
    const columns = width / scale;
    const sourceColumns = pinholeWidth / scale;
    const sourceRows = pinholeHeight / scale;
    // Where the axis is in the source, counted from the middle of its first sample.
    const axisX = pinholeCenterX / scale - 0.5;
    const axisY = pinholeCenterY / scale - 0.5;
    const maxX = i32x4.splat(((sourceColumns - 1) << 16) - 1);
    const maxY = i32x4.splat(((sourceRows - 1) << 16) - 1);
    for (let row = 0; row < height / scale; row++, target += columns) {
      const down = row + 0.5 - centerY / scale;
      const rowEntry = down * down * scale * scale * entriesPerY2;
      const perAcross2 = entriesPerX2 * scale * scale;
      let across = 0.5 - centerX / scale;
      // The distortion is computed exactly at every eighth sample, and interpolated linearly in between.
      let stretch = scaleAt(rowEntry + across * across * perAcross2);
      let x = i32((axisX + across * stretch) * 65536);
      let y = i32((axisY + down * stretch) * 65536);
      let column = 0;
      do {
        across += 8;
        stretch = scaleAt(rowEntry + across * across * perAcross2);
        const stepX = (i32((axisX + across * stretch) * 65536) - x) >> 3;
        const stepY = (i32((axisY + down * stretch) * 65536) - y) >> 3;
        const first = inline.always(
          sample(source, sourceColumns, clampLanes(ramp(x, stepX), maxX), clampLanes(ramp(y, stepY), maxY)),
        );
        x += 4 * stepX;
        y += 4 * stepY;
        const second = inline.always(
          sample(source, sourceColumns, clampLanes(ramp(x, stepX), maxX), clampLanes(ramp(y, stepY), maxY)),
        );
        x += 4 * stepX;
        y += 4 * stepY;
        const words = i16x8.narrow_i32x4_s(first, second);
        v128.store64_lane(target + column, i8x16.narrow_i16x8_u(words, words), 0);
        column += 8;
      } while (column < columns);
    }
    source += sourceColumns * sourceRows;
  }
  return addressOf(distorted);
}

function scaleAt(entry: f64): f64 {
  const index = min(i32(entry), scales.length - 2);
  return scales[index] + (scales[index + 1] - scales[index]) * (entry - index);
}

function clampLanes(lanes: v128, limits: v128): v128 {
  return i32x4.min_s(i32x4.max_s(lanes, i32x4.splat(0)), limits);
}

/** Four bilinear samples of a plane. Coordinates have 16 fraction bits. */
function sample(plane: usize, columns: i32, xs: v128, ys: v128): v128 {
  const offsets = i32x4.add(i32x4.dot_i16x8_s(i32x4.shr_u(ys, 16), i32x4.splat(columns)), i32x4.shr_u(xs, 16));
  const a = plane + i32x4.extract_lane(offsets, 0);
  const b = plane + i32x4.extract_lane(offsets, 1);
  const c = plane + i32x4.extract_lane(offsets, 2);
  const d = plane + i32x4.extract_lane(offsets, 3);
  let quads = v128.load16_lane(a + columns, v128.load32_zero(a), 1);
  quads = v128.load16_lane(b + columns, v128.load16_lane(b, quads, 2), 3);
  quads = v128.load16_lane(c + columns, v128.load16_lane(c, quads, 4), 5);
  quads = v128.load16_lane(d + columns, v128.load16_lane(d, quads, 6), 7);
  const samples = i32x4.dot_i16x8_s(blendBytes(quads, paired(xs)), i16x8.shr_u(laneShares(ys), 1));
  return i32x4.shr_u(i32x4.add(samples, i32x4.splat(1 << 21)), 22);
}
