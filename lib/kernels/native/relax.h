/* The memory of lossy rock. ../wasm/assembly/relax.ts has its equations. */
typedef struct {
  uint32_t count;
  float relaxed, instant;
  struct {
    float decay, gain;
  } mechanisms[];
} Relaxation;

INLINE void relax_by(const size_t count, const Relaxation *relaxation, float *w, const float *u, const float *v, float *memory,
                     size_t apart, size_t length) {
  const float relaxed = relaxation->relaxed;
  float decay[8], gain[8];
  for (size_t l = 0; l < count; l++) decay[l] = relaxation->mechanisms[l].decay, gain[l] = relaxation->mechanisms[l].gain;
  for (size_t i = 0; i < length; i += LANES) {
    const Floats increment = FLOATS(v + i);
    Floats sum = relaxed * FLOATS(u + i);
    for (size_t l = 0; l < count; l++) {
      const Floats old = FLOATS(memory + l * apart + i), next = old + (increment - decay[l] * old);
      FLOATS(memory + l * apart + i) = next;
      sum += gain[l] * next;
    }
    FLOATS(w + i) = sum;
  }
}

static void relax(const Relaxation *relaxation, float *w, const float *u, const float *v, float *memory, size_t apart, size_t length) {
  if (relaxation->count == 3) relax_by(3, relaxation, w, u, v, memory, apart, length);
  else if (relaxation->count == 4) relax_by(4, relaxation, w, u, v, memory, apart, length);
  else relax_by(relaxation->count, relaxation, w, u, v, memory, apart, length);
}
