export interface Random {
  /** Uniform in [0, 1). */
  next(): number;
  /** Approximately normal, with mean 0 and standard deviation 1. It is always within ±3.5. */
  gaussian(): number;
}

const FOUR_BYTES_MEAN = 510;
const FOUR_BYTES_DEVIATION = Math.sqrt((4 * (256 ** 2 - 1)) / 12);
const WARM_UP_DRAWS = 16;

/** Chris Doty-Humphrey's Small Fast Counting generator, sfc32. */
class SmallFastCounter implements Random {
  private first = 0;
  private second = 0;
  private third = 0;
  private counter = 1;

  constructor(key: string) {
    for (let index = 0; index < key.length; index++) {
      this.first ^= key.charCodeAt(index);
      this.draw();
      this.draw();
    }
    for (let round = 0; round < WARM_UP_DRAWS; round++) this.draw();
  }

  next(): number {
    return (this.draw() >>> 0) / 2 ** 32;
  }

  // The sum of one draw's four bytes is close enough to normal for noise, and needs no logarithm.
  gaussian(): number {
    const bits = this.draw();
    const sum = (bits & 255) + ((bits >>> 8) & 255) + ((bits >>> 16) & 255) + (bits >>> 24);
    return (sum - FOUR_BYTES_MEAN) / FOUR_BYTES_DEVIATION;
  }

  private draw(): number {
    const { second, third } = this;
    const bits = (this.first + second + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.first = second ^ (second >>> 9);
    this.second = (third + (third << 3)) | 0;
    this.third = (((third << 21) | (third >>> 11)) + bits) | 0;
    return bits;
  }
}

/** Each named stream is independent, so drawing more from one never changes another. */
export function seededRandom(seed: number, stream: string): Random {
  return new SmallFastCounter(`${seed}/${stream}`);
}

/** The randomness of one drone. `scale` is 0 for none and 1 for as much as a real drone has. */
export interface Noise {
  scale: number;
  stream(purpose: string): Random;
}

/** Draws from one stream of a drone's randomness, at the drone's scale of noise. */
export class ScaledRandom {
  readonly scale: number;
  private readonly random: Random;

  constructor(noise: Noise, purpose: string) {
    this.scale = noise.scale;
    this.random = noise.stream(purpose);
  }

  error(deviation: number): number {
    return this.scale * deviation * this.random.gaussian();
  }

  /** A value from the range that real units show. Less noise narrows the range towards its middle. */
  within([lowest, highest]: readonly [number, number]): number {
    return lowest + (highest - lowest) * (0.5 + Math.min(this.scale, 1) * (this.random.next() - 0.5));
  }
}
