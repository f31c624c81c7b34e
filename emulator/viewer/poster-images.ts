import type { World } from '../../scenarios/world-model/schema.ts';
import type { DecodedImage } from '../scene/materials.ts';

/** A poster whose image is missing or damaged is drawn as a grey sheet. */
const GREY: DecodedImage = { width: 1, height: 1, data: Uint8Array.of(190, 190, 190, 255) };

async function decode(url: string | undefined): Promise<DecodedImage> {
  // A world may come from somebody else's recording, and any other URL would make a request.
  if (!url?.startsWith('data:image/')) return GREY;
  const image = Object.assign(new Image(), { src: url });
  await image.decode();
  const context = new OffscreenCanvas(image.width, image.height).getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.drawImage(image, 0, 0);
  return context.getImageData(0, 0, image.width, image.height);
}

/** Returns the images that `buildScene` needs for a world. */
export async function decodePosterImages({ posters, images }: World): Promise<Map<string, DecodedImage>> {
  const keys = [...new Set(posters.map(({ image }) => image))];
  return new Map(
    await Promise.all(keys.map(async (key) => [key, await decode(images[key]).catch(() => GREY)] as const)),
  );
}
