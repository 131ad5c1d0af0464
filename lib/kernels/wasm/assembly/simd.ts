// Short names for float32 lanes. The optimiser inlines them all.

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

/**
 * Rounds away anything under about 1e-22. WebAssembly has no flush-to-zero, and without this the field ahead
 * of a wavefront would be subnormal, which many processors handle a hundred times more slowly.
 */
export function flush(a: v128): v128 {
  const tiny = f32x4(1e-15, 1e-15, 1e-15, 1e-15);
  return f32x4.sub(f32x4.add(a, tiny), tiny);
}
