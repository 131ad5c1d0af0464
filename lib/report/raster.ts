/** `columns` × `rows` values, row after row from the top. */
export interface Raster {
  columns: number;
  rows: number;
  values: Float32Array;
}

/** Values fill `cells` of equal size, or stand at `nodes`, of which the first and last are on the edges. */
export type Centring = 'cells' | 'nodes';

/** For each pixel, the first value that it takes and the weights of that value and the next ones. */
function footprints(count: number, pixels: number, centring: Centring): [number, number[]][] {
  return Array.from({ length: pixels }, (_, pixel) => {
    if (count > pixels) {
      const first = Math.floor((pixel * count) / pixels);
      const length = Math.ceil(((pixel + 1) * count) / pixels) - first;
      return [first, new Array<number>(length).fill(1 / length)];
    }
    const along = (pixel + 0.5) / pixels;
    if (centring === 'cells' || count === 1) return [Math.floor(along * count), [1]];
    const first = Math.floor(along * (count - 1));
    const share = along * (count - 1) - first;
    return [first, [1 - share, share]];
  });
}

/** Resizes every row to `pixels` values and makes it a column. */
export function resizeAndTranspose(raster: Raster, pixels: number, centring: Centring): Raster {
  const { columns, rows, values } = raster;
  const taps = footprints(columns, pixels, centring);
  const out = new Float32Array(pixels * rows);
  for (let row = 0; row < rows; row++) {
    for (let pixel = 0; pixel < pixels; pixel++) {
      const start = row * columns + taps[pixel][0];
      const weights = taps[pixel][1];
      let sum = 0;
      for (let k = 0; k < weights.length; k++) sum += weights[k] * values[start + k];
      out[pixel * rows + row] = sum;
    }
  }
  return { columns: rows, rows: pixels, values: out };
}

/** Averages when it shrinks, so that a thin crack fades instead of coming and going. */
export function resize(raster: Raster, size: { width: number; height: number }, centring: Centring): Raster {
  return resizeAndTranspose(resizeAndTranspose(raster, size.width, centring), size.height, centring);
}
