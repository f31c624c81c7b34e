import type { World } from '../../scenarios/world-model/schema.ts';
import type { DecodedImage } from '../scene/materials.ts';

/** Decodes a world's images for `buildScene` under Node. A browser decodes the same URLs with a canvas. */
export async function decodeImages({ images }: World): Promise<Map<string, DecodedImage>> {
  const decoded = new Map<string, DecodedImage>();
  for (const [key, url] of Object.entries(images)) {
    // Importing sharp is slow, and most worlds have no images.
    const { default: sharp } = await import('sharp');
    const file = Buffer.from(url.slice(url.indexOf(',') + 1), 'base64');
    const { data, info } = await sharp(file).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
    decoded.set(key, { width: info.width, height: info.height, data });
  }
  return decoded;
}
