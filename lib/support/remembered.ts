/** The value kept for a key, which is made and kept if there is none yet. */
export function remembered<K, V>(
  memory: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = memory.get(key);
  if (value === undefined) memory.set(key, (value = make()));
  return value;
}

/** A function that makes its value when it is first called, and then keeps it. */
export function once<V>(make: () => V): () => V {
  let kept: { value: V } | undefined;
  return () => (kept ??= { value: make() }).value;
}
