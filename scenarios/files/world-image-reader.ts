// The child process that decodes images for `loadPosterImages`. It reads a JSON request from standard input, and writes
// one result per file to standard output.
import { json } from 'node:stream/consumers';
import sharp from 'sharp';

export interface ImageRequest {
  files: string[];
  maxPixels: number;
  /** A power of two. */
  longestSidePx: number;
}

/** `aspect` is the height over the width. */
export type ImageResult = { url: string; aspect: number } | { problem: string };

/** An image of at most half this size is enlarged to it without smoothing, so that a marker's cells keep their edges. */
const ENLARGED_SIDE_PX = 512;

async function read(file: string, { maxPixels, longestSidePx }: ImageRequest): Promise<ImageResult> {
  const { format, autoOrient } = await sharp(file, { limitInputPixels: false }).metadata();
  const { width, height } = autoOrient;
  if (width * height > maxPixels) {
    return {
      problem: `it has ${width}x${height} pixels, over the limit of ${maxPixels / 1e6} million. Scale it down.`,
    };
  }
  const isSmall = Math.max(width, height) <= ENLARGED_SIDE_PX / 2;
  const scale = isSmall ? ENLARGED_SIDE_PX / Math.max(width, height) : 1;
  const [across, down] = [width, height].map((side) =>
    Math.min(longestSidePx, 2 ** Math.ceil(Math.log2(side * scale))),
  );
  const image = sharp(file, { autoOrient: true, failOn: 'error' })
    .flatten({ background: '#ffffff' })
    .resize(across, down, { fit: 'fill', kernel: isSmall ? 'nearest' : 'cubic' })
    .toColourspace('srgb');
  // A photograph stays a JPEG. As a PNG it would be ten times as large, and a world is always copied with its images.
  const isPhoto = format === 'jpeg' && !isSmall;
  const bytes = await (isPhoto ? image.jpeg({ quality: 95 }) : image.png()).toBuffer();
  return { url: `data:image/${isPhoto ? 'jpeg' : 'png'};base64,${bytes.toString('base64')}`, aspect: height / width };
}

function unreadable({ message }: Error): ImageResult {
  return { problem: `it is damaged, or no image (${message.split('\n')[0]}). Save it again as PNG or JPEG.` };
}

json(process.stdin).then(async (input) => {
  const request = input as ImageRequest;
  const answers: ImageResult[] = [];
  for (const file of request.files) answers.push(await read(file, request).catch(unreadable));
  process.stdout.write(JSON.stringify(answers));
});
