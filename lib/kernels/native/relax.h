/* The memory of lossy rock. ../wasm/assembly/relax.ts has its equations. */
typedef struct {
  uint32_t count;
  float relaxed, instant;
  struct {
    float decay, gain;
  } mechanisms[8];
} Relaxation;

/* Calls a function whose first argument is the number of mechanisms. Knowing the usual ones unrolls its loops over them. */
#define BY_COUNT(count, function, ...) \
  ((count) == 3 ? function(3, __VA_ARGS__) : (count) == 4 ? function(4, __VA_ARGS__) : function(count, __VA_ARGS__))

/* A copy, which stores to the fields cannot change, and so stays in registers. */
INLINE Relaxation held(const size_t count, const Relaxation *from) {
  Relaxation f = {count, from->relaxed, from->instant};
  UNROLL for (size_t l = 0; l < 8; l++) if (l < count) f.mechanisms[l] = from->mechanisms[l];
  return f;
}

INLINE Floats relax_vector(const Relaxation *f, const float *u, const float *v, float *memory, size_t apart) {
  const Floats increment = FLOATS(v);
  Floats sum = f->relaxed * FLOATS(u);
  UNROLL for (size_t l = 0; l < 8; l++) {
    if (l == f->count) break;
    const Floats old = FLOATS(memory + l * apart);
    sum += f->mechanisms[l].gain * (FLOATS(memory + l * apart) = old + (increment - f->mechanisms[l].decay * old));
  }
  return sum;
}

INLINE void relax_by(const size_t count, const Relaxation *relaxation, float *w, const float *u, const float *v, float *memory,
                     size_t apart, size_t length) {
  const Relaxation f = held(count, relaxation);
  for (size_t i = 0; i < length; i += LANES) FLOATS(w + i) = relax_vector(&f, u + i, v + i, memory + i, apart);
}

static void relax(const Relaxation *relaxation, float *w, const float *u, const float *v, float *memory, size_t apart, size_t length) {
  BY_COUNT(relaxation->count, relax_by, relaxation, w, u, v, memory, apart, length);
}
