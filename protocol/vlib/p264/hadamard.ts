// The Hadamard transforms that are applied to the DC values of a macroblock's blocks. Each is its own inverse, up to a
// scale factor.

export function hadamard2x2(values: Int32Array): void {
  const topSum = values[0] + values[1];
  const topDifference = values[0] - values[1];
  const bottomSum = values[2] + values[3];
  const bottomDifference = values[2] - values[3];
  values[0] = topSum + bottomSum;
  values[1] = topDifference + bottomDifference;
  values[2] = topSum - bottomSum;
  values[3] = topDifference - bottomDifference;
}

export function hadamard4x4(values: Int32Array): void {
  for (let row = 0; row < 4; row++) hadamardLine(values, row * 4, 1);
  for (let column = 0; column < 4; column++) hadamardLine(values, column, 4);
}

function hadamardLine(values: Int32Array, at: number, step: number): void {
  const firstSum = values[at] + values[at + step];
  const firstDifference = values[at] - values[at + step];
  const lastSum = values[at + 2 * step] + values[at + 3 * step];
  const lastDifference = values[at + 2 * step] - values[at + 3 * step];
  values[at] = firstSum + lastSum;
  values[at + step] = firstSum - lastSum;
  values[at + 2 * step] = firstDifference - lastDifference;
  values[at + 3 * step] = firstDifference + lastDifference;
}
