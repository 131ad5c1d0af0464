/* One core's peak float32 arithmetic, and the bandwidth with which it reads memory, as JSON on stdout.
 * Build with -O2 -march=native. `wide` uses the widest vectors and fused multiply-adds. `narrow` uses 128 bits and
 * separate multiplications and additions, which is all that WebAssembly has. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#if defined(__AVX512F__)
#define BYTES 64
#elif defined(__AVX2__)
#define BYTES 32
#else
#define BYTES 16
#endif
#ifdef __aarch64__
#define OPAQUE(value) __asm__ volatile("" : "+w"(value))
#else
#define OPAQUE(value) __asm__ volatile("" : "+x"(value))
#endif
#define UNROLL _Pragma("GCC unroll 16")

typedef float Wide __attribute__((vector_size(BYTES)));
typedef float Narrow __attribute__((vector_size(16)));
enum { SUMS = 12, ROUNDS = 20000000, TRIES = 5 };

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

/* Enough independent sums to hide their latency. `between` may keep the product from fusing with the sum. */
#define ARITHMETIC(name, Vector, between) \
  static double name(void) { \
    Vector sums[SUMS] = {{0}}, a = (Vector){0} + 1e-4f; \
    const double start = now(); \
    for (long round = 0; round < ROUNDS; round++) { \
      UNROLL for (int i = 0; i < SUMS; i++) { \
        OPAQUE(a); \
        Vector product = a * a; \
        between; \
        sums[i] += product; \
      } \
    } \
    UNROLL for (int i = 0; i < SUMS; i++) OPAQUE(sums[i]); \
    return 2e-9 * SUMS * ROUNDS * (sizeof(Vector) / 4) / (now() - start); \
  }
ARITHMETIC(wide, Wide, (void)0)
ARITHMETIC(narrow, Narrow, OPAQUE(product))

static size_t bytes;
static Wide *memory;

static double reading(void) {
  const size_t count = bytes / BYTES, passes = (1 << 30) / bytes + 1;
  Wide sums[4] = {{0}};
  const double start = now();
  for (size_t pass = 0; pass < passes; pass++)
    for (size_t i = 0; i + 4 <= count; i += 4) UNROLL for (int j = 0; j < 4; j++) sums[j] += memory[i + j];
  UNROLL for (int j = 0; j < 4; j++) OPAQUE(sums[j]);
  return 1e-9 * bytes * passes / (now() - start);
}

static double best(double (*measure)(void)) {
  double most = 0;
  for (int i = 0; i < TRIES; i++) {
    const double value = measure();
    if (value > most) most = value;
  }
  return most;
}

/* The argument is the size, in bytes, of the array that is read again and again. */
int main(int argc, char **argv) {
  bytes = argc == 2 ? strtoull(argv[1], NULL, 10) / BYTES * BYTES : 0;
  if (bytes == 0 || !(memory = aligned_alloc(BYTES, bytes))) return 2;
  memset(memory, 0x3f, bytes);
  printf("{\"wide\": %.1f, \"narrow\": %.1f, \"bandwidth\": %.1f}\n", best(wide), best(narrow), best(reading));
}
