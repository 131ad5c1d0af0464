/* Vectors of LANES float32 numbers, in the notation that GCC and Clang share. */
#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")

/* They may lie at any address that their numbers may. */
typedef float Floats __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef double Doubles __attribute__((vector_size(4 * LANES), aligned(8), may_alias));
typedef float Quad __attribute__((vector_size(16), aligned(4), may_alias));
#define FLOATS(pointer) (*(Floats *)(pointer))
#define DOUBLES(pointer) (*(Doubles *)(pointer))

/* Lane numbers, from a macro that gives four of them. */
#if LANES == 16
#define QUADS(four, by) four(by), four(by + 4), four(by + 8), four(by + 12)
#elif LANES == 8
#define QUADS(four, by) four(by), four(by + 4)
#else
#define QUADS(four, by) four(by)
#endif

#ifdef __clang__
#define PICK(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
typedef int32_t Indices __attribute__((vector_size(4 * LANES)));
#define PICK(a, b, ...) __builtin_shuffle((Floats)(a), (Floats)(b), (Indices){__VA_ARGS__})
#endif
#define SHUFFLE(a, b, four) PICK(a, b, QUADS(four, 0))

/* The vector that starts `by` lanes into a and runs on into b. */
#define RUN(i) i, i + 1, i + 2, i + 3
#define SLIDE(a, b, by) PICK(a, b, QUADS(RUN, (by)))

/* Each lane's left neighbour. */
INLINE Floats shift(Floats previous, Floats current) { return SLIDE(previous, current, LANES - 1); }

/* A load that stays in a register. The compiler would otherwise repeat it for each use. */
INLINE Floats fetch(const float *pointer) { return *(const volatile Floats *)pointer; }

INLINE Floats splat(float value) { return value - (Floats){0}; }

/* (a0 + a1, a2 + a3, b0 + b1, b2 + b3) in each group of four lanes. */
#define EVEN(i) i, i + 2, LANES + i, LANES + i + 2
#define ODD(i) i + 1, i + 3, LANES + i + 1, LANES + i + 3
INLINE Floats add_pairs(Floats a, Floats b) { return SHUFFLE(a, b, EVEN) + SHUFFLE(a, b, ODD); }
