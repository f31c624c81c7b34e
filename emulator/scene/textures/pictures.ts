import { type Brush, clouds, fraction, hashToUnit, noise, type Painter, type Rgb, speckle } from './paint.ts';

/** A material that does not tile, but is painted to fit a face of a given size. */
export interface Picture {
  naturalColor: string;
  texels: number;
  /** Whether the material is emissive, so that lights and shadows do not affect it. */
  glows?: boolean;
  painter(color: Rgb, widthM: number, heightM: number): Painter;
}

const IVORY: Rgb = [240, 233, 216];
const INK: Rgb = [38, 42, 58];
const GOLD: Rgb = [222, 172, 72];
const HAZE: Rgb = [208, 224, 238];
const WHITE: Rgb = [252, 252, 252];
const FAR_HILL: Rgb = [132, 160, 168];
const FOREST: Rgb = [66, 104, 66];
const MEADOW: Rgb = [128, 168, 84];
const SPINES: Rgb[] = [IVORY, INK, GOLD, [158, 52, 48], [52, 92, 134], [70, 116, 88], [196, 112, 62], [150, 160, 168]];

export const ZENITH: Rgb = [92, 146, 220];

const seedOf = (color: Rgb): number => color[0] * 65536 + color[1] * 256 + color[2];
/** Replaces Math.hypot, which is several times as slow. */
const lengthOf = (x: number, y: number): number => Math.sqrt(x * x + y * y);
const toEdge = (share: number): number => Math.min(share, 1 - share);

/**
 * Paints a panorama of hills, woods and clouds. `height` is the tangent of the elevation. At 1, only the zenith's
 * colour is left.
 */
export function paintLandscape(brush: Brush, around: number, height: number): void {
  const puff = clouds(around * 2, Math.sqrt(Math.abs(height)) * 1.3, 8) + noise(around, height, 4, 4) * 0.25;
  const ridge = 0.04 + noise(around, 0, 16, 1) * 0.025 + noise(around, 0, 64, 1) * 0.007;
  const treetops = 0.014 + noise(around, 0.5, 32, 2) * 0.008 + noise(around, 0, 256, 1) * 0.004;
  brush
    .set(HAZE)
    .mix(ZENITH, Math.sqrt(Math.abs(height)) * 1.1)
    .mix(WHITE, Math.min(1, (puff - 0.1) * 2.2) * Math.max(0, Math.min(0.9, (0.85 - height) * 3)))
    .mix(FAR_HILL, (ridge - height) * 300)
    .mix(FOREST, (treetops - height) * 300);
}

function books(color: Rgb, widthM: number, heightM: number): Painter {
  const shelves = Math.max(1, Math.round(heightM / 0.33));
  return (brush, { u, v }) => {
    const shelf = Math.floor(v * shelves) + seedOf(color);
    const up = fraction(v * shelves);
    const along = (u * widthM) / 0.045 + noise(u, hashToUnit(shelf, 0), 32, 16) * 0.35;
    const book = Math.floor(along) * 31 + shelf;
    const top = hashToUnit(book >> 7, shelf) < 0.12 ? 0 : 0.62 + hashToUnit(book, 1) * 0.3;
    if (up < 0.09) brush.set(color);
    else if (up > top) brush.set(color, 0.5 - up * 0.25);
    else {
      const label = Math.abs(up - top * (0.55 + hashToUnit(book, 2) * 0.3)) < 0.035;
      brush
        .set(
          SPINES[Math.floor(hashToUnit(book, 3) * SPINES.length)],
          0.65 + Math.min(0.35, toEdge(fraction(along)) * 1.4),
        )
        .mix(IVORY, label ? 0.55 : 0);
    }
  };
}

function panels(color: Rgb, widthM: number, heightM: number): Painter {
  const doors = heightM > 1.8 * widthM ? 1 : Math.max(1, Math.round(widthM / 0.55));
  return (brush, { u, v }) => {
    const door = Math.floor(u * doors);
    const across = fraction(u * doors);
    const insetM = Math.min((toEdge(across) * widthM) / doors, toEdge(v) * heightM);
    const fromHandleM = lengthOf(((door % 2 ? across : 1 - across) * widthM) / doors - 0.045, (v - 0.52) * heightM);
    const groove = insetM < 0.008 ? 0.5 : Math.abs(insetM - 0.09) < 0.008 ? 0.76 : insetM > 0.09 ? 0.94 : 1;
    brush.set(color, groove + noise(u, v, 128, 4) * 0.025).mix(GOLD, (0.024 - fromHandleM) * 200);
  };
}

function rug(color: Rgb, widthM: number, heightM: number): Painter {
  const yarns = [color, IVORY, color, INK, color, GOLD];
  return (brush, { u, v }) => {
    const insetM = Math.min(toEdge(u) * widthM, toEdge(v) * heightM);
    const x = ((u - 0.5) * widthM) / 0.3;
    const y = ((v - 0.5) * heightM) / 0.3;
    const id = Math.floor(x + y) * 64 + Math.floor(x - y);
    const ring = Math.floor(Math.min(toEdge(fraction(x + y)), toEdge(fraction(x - y))) * 8);
    let yarn = ring === 0 ? color : yarns[Math.floor(hashToUnit(id, ring) * yarns.length)];
    if (insetM < 0.26)
      yarn = insetM < 0.04 || insetM > 0.22 || (ring >= 2 && insetM > 0.08 && insetM < 0.18) ? IVORY : INK;
    brush.set(yarn, 0.9 + speckle(u, v) * 0.09).mix(IVORY, 0.12 + noise(u, v, 32, 32) * 0.08);
  };
}

/** A sun over ranges of hills, different for each colour. */
function painting(color: Rgb, widthM: number, heightM: number): Painter {
  const seed = seedOf(color);
  const sunU = 0.3 + hashToUnit(seed, 0) * 0.4;
  return (brush, { u, v }) => {
    const insetM = Math.min(toEdge(u) * widthM, toEdge(v) * heightM);
    if (insetM < 0.08) {
      brush.set(insetM < 0.03 ? INK : IVORY);
      return;
    }
    brush
      .set(IVORY)
      .mix(color, 0.65 - v * 0.55)
      .mix(GOLD, (0.1 - lengthOf((u - sunU) * widthM, (v - 0.7) * heightM)) * 200);
    for (let range = 3; range >= 0; range--) {
      const middle = 0.58 - range * 0.11;
      if (v > middle + 0.125) continue;
      const line = hashToUnit(seed, range + 1);
      const crest = middle + noise(u, line, 4, 64) * 0.1 + noise(u, line, 16, 64) * 0.025;
      if (v >= crest) continue;
      brush
        .set(color, 1 + speckle(u, v) * 0.05)
        .mix(INK, range * 0.28)
        .mix(IVORY, (crest - v) * 1.2);
      return;
    }
  };
}

function window(color: Rgb, widthM: number, heightM: number): Painter {
  const bearing = hashToUnit(seedOf(color), 0);
  return (brush, { u, v }) => {
    const insetM = Math.min(toEdge(u) * widthM, toEdge(v) * heightM);
    const toBarM = Math.min((toEdge(fraction(u * 3)) * widthM) / 3, Math.abs(v - 0.68) * heightM);
    if (insetM < 0.07 || toBarM < 0.022) brush.set(color, Math.abs(insetM - 0.06) < 0.01 ? 0.75 : 0.93);
    else {
      paintLandscape(brush, bearing + u * 0.1, (v - 0.25) * 0.45);
      brush.mix(MEADOW, Math.min(0.8 + noise(u, v, 16, 64) * 0.2, (0.23 - v) * 40));
    }
  };
}

function lamp(color: Rgb): Painter {
  return (brush, { v }) => brush.set(color, 0.86 + toEdge(v) * 0.28);
}

export const PICTURES = {
  books: { naturalColor: '#6b452a', texels: 512, painter: books },
  panels: { naturalColor: '#e6e0d0', texels: 256, painter: panels },
  rug: { naturalColor: '#a5443a', texels: 512, painter: rug },
  painting: { naturalColor: '#35648f', texels: 256, painter: painting },
  window: { naturalColor: '#ffffff', texels: 256, glows: true, painter: window },
  lamp: { naturalColor: '#ffeec4', texels: 16, glows: true, painter: lamp },
} satisfies Record<string, Picture>;
