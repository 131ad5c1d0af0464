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
#define QUADS(four) four(0), four(4), four(8), four(12)
#elif LANES == 8
#define QUADS(four) four(0), four(4)
#else
#define QUADS(four) four(0)
#endif

#ifdef __clang__
#define SHUFFLE(a, b, four) __builtin_shufflevector(a, b, QUADS(four))
#else
typedef int32_t Indices __attribute__((vector_size(4 * LANES)));
#define SHUFFLE(a, b, four) __builtin_shuffle(a, b, (Indices){QUADS(four)})
#endif

/* Each lane's left neighbour. */
#define LEFT(i) LANES + i - 1, LANES + i, LANES + i + 1, LANES + i + 2
INLINE Floats shift(Floats previous, Floats current) { return SHUFFLE(previous, current, LEFT); }

/* (a0 + a1, a2 + a3, b0 + b1, b2 + b3) in each group of four lanes. */
#define EVEN(i) i, i + 2, LANES + i, LANES + i + 2
#define ODD(i) i + 1, i + 3, LANES + i + 1, LANES + i + 3
INLINE Floats add_pairs(Floats a, Floats b) { return SHUFFLE(a, b, EVEN) + SHUFFLE(a, b, ODD); }
