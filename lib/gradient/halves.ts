// Kept coefficients have only the upper 16 bits of a float32. Each is then up to 0.4% out, but at random, so a sum over
// times and shots is far better. The basis makes K diagonal, so an element takes no small differences of them.

function wordsOf({ buffer, byteOffset, length }: Float32Array): Int32Array {
  return new Int32Array(buffer, byteOffset, length);
}

export function writeHalves(into: Uint16Array, at: number, values: Float32Array): void {
  const words = wordsOf(values);
  for (let i = 0; i < words.length; i++) into[at + i] = (words[i] + 0x8000) >> 16;
}

export function readHalves(into: Float32Array, halves: Uint16Array): void {
  const words = wordsOf(into);
  for (let i = 0; i < halves.length; i++) words[i] = halves[i] << 16;
}
