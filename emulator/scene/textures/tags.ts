import type { ShellColor, TagKind } from '../../../scenarios/world-model/schema.ts';
import type { Painter, Rgb } from './paint.ts';

export const TAG_TEXELS = 256;

const PAPER: Rgb = [255, 255, 255];
const BLACK: Rgb = [16, 16, 18];
const ORANGE: Rgb = [255, 112, 16];
const STRIPES: Record<ShellColor, Rgb> = { green: [40, 200, 60], yellow: [250, 230, 30], blue: [24, 96, 224] };

/** Returns the fraction of a texel that a shape covers, given how far inside the shape's edge the texel is. */
const cover = (inside: number): number => inside * TAG_TEXELS + 0.5;

/** Returns the width of a tag's texture as a multiple of the tag's width. A roundel has a white margin. */
export const paperScaleOf = (kind: TagKind): number => (kind === 'shell' ? 1 : 1.2);

/** Paints a tag, pointing up. These are our own drawings, not Parrot's artwork. */
export function tagPainter(kind: TagKind, color: ShellColor = 'green'): Painter {
  const scale = paperScaleOf(kind);
  return (brush, { u, v }) => {
    const x = (u - 0.5) * scale;
    const y = (v - 0.5) * scale;
    if (kind === 'shell') {
      brush.set(ORANGE).mix(STRIPES[color], cover(1 / 6 - Math.abs(x)));
    } else if (kind === 'black-roundel') {
      // A ring, with a bar behind it.
      const radius = Math.sqrt(x * x + (y - 0.12) ** 2);
      brush
        .set(PAPER)
        .mix(BLACK, cover(0.11 - Math.abs(radius - 0.27)))
        .mix(BLACK, cover(Math.min(0.07 - Math.abs(y + 0.43), 0.5 - Math.abs(x))));
    } else {
      const radius = Math.sqrt(x * x + y * y);
      brush
        .set(PAPER)
        .mix(ORANGE, cover(0.5 - radius))
        .mix(STRIPES.blue, cover(0.28 - radius));
      // A wedge from the middle, with its tip at the front.
      if (kind === 'oriented-roundel') brush.mix(STRIPES.blue, cover(Math.min(y, (0.49 - y) * 0.45 - Math.abs(x))));
    }
  };
}
