/* The Node-API face of the native kernels. Their contracts are in ../kernels.ts and ../layout.ts.
 * The loops are compiled once for each instruction set and chosen at run time, so that one binary is safe
 * on every processor of a cluster. */
#define NAPI_VERSION 8
#include <node_api.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

#include "kernels.h"

#if defined(__x86_64__)
#include <xmmintrin.h>
extern const Kernel kernels_avx512[KERNEL_COUNT], kernels_avx2[KERNEL_COUNT];
static int has_avx2(void) { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"); }
static int has_avx512(void) { return has_avx2() && __builtin_cpu_supports("avx512f"); }
#define SETS {"avx512", has_avx512, kernels_avx512}, {"avx2", has_avx2, kernels_avx2}
static uint64_t get_mode(void) { return _mm_getcsr(); }
static void set_mode(uint64_t mode) { _mm_setcsr((unsigned)mode); }
#define FLUSH_TO_ZERO 0x8040
#elif defined(__aarch64__)
extern const Kernel kernels_neon[KERNEL_COUNT];
static int has_neon(void) { return 1; }
#define SETS {"neon", has_neon, kernels_neon}
static uint64_t get_mode(void) {
  uint64_t mode;
  __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
  return mode;
}
static void set_mode(uint64_t mode) { __asm__ volatile("msr fpcr, %0" : : "r"(mode)); }
#define FLUSH_TO_ZERO (1 << 24)
#endif

static const struct {
  const char *name;
  int (*present)(void);
  const Kernel *kernels;
} sets[] = {SETS};
enum { SET_COUNT = sizeof sets / sizeof *sets, MOST_ARGUMENTS = 11 };

static const char *const names[KERNEL_COUNT] = {"gemm32", "gemm64", "gemv", "eigen", "fineSteps", "coarseSweep", "applyCells"};

typedef struct {
  Kernel kernel;
  char *arena;
} Binding;

static napi_value call(napi_env env, napi_callback_info info) {
  size_t count = MOST_ARGUMENTS;
  napi_value values[MOST_ARGUMENTS];
  double arguments[MOST_ARGUMENTS] = {0};
  Binding *binding;
  napi_get_cb_info(env, info, &count, values, NULL, (void **)&binding);
  for (size_t i = 0; i < count && i < MOST_ARGUMENTS; i++) napi_get_value_double(env, values[i], &arguments[i]);
  /* JavaScript shares this thread, and needs its subnormals back. */
  const uint64_t mode = get_mode();
  set_mode(mode | FLUSH_TO_ZERO);
  binding->kernel(binding->arena, arguments);
  set_mode(mode);
  return NULL;
}

static void release(napi_env env, void *binding, void *hint) { free(binding); }

static napi_value bind(napi_env env, napi_callback_info info) {
  size_t count = 2;
  napi_value values[2], result, function;
  void *arena;
  char name[16];
  napi_get_cb_info(env, info, &count, values, NULL, NULL);
  if (napi_get_typedarray_info(env, values[0], NULL, NULL, &arena, NULL, NULL) == napi_ok &&
      napi_get_value_string_utf8(env, values[1], name, sizeof name, NULL) == napi_ok) {
    for (int s = 0; s < SET_COUNT; s++) {
      if (strcmp(name, sets[s].name) != 0 || !sets[s].present()) continue;
#ifdef MADV_HUGEPAGE
      /* The sweeps stream through far more 4 KiB pages than the TLB holds. This is only advice. */
      madvise(arena, (size_t)1 << 32, MADV_HUGEPAGE);
#endif
      napi_create_object(env, &result);
      for (int k = 0; k < KERNEL_COUNT; k++) {
        Binding *binding = malloc(sizeof *binding);
        if (!binding) abort();
        *binding = (Binding){sets[s].kernels[k], arena};
        napi_create_function(env, names[k], NAPI_AUTO_LENGTH, call, binding, &function);
        napi_add_finalizer(env, function, binding, release, NULL, NULL);
        napi_set_named_property(env, result, names[k], function);
      }
      return result;
    }
  }
  napi_throw_error(env, NULL, "bind needs an arena, and an instruction set that this processor has");
  return NULL;
}

static napi_value instruction_sets(napi_env env, napi_callback_info info) {
  napi_value result, name;
  napi_create_array(env, &result);
  for (int s = 0, found = 0; s < SET_COUNT; s++) {
    if (!sets[s].present()) continue;
    napi_create_string_utf8(env, sets[s].name, NAPI_AUTO_LENGTH, &name);
    napi_set_element(env, result, found++, name);
  }
  return result;
}

NAPI_MODULE_INIT() {
  const napi_property_descriptor properties[] = {
      {.utf8name = "bind", .method = bind},
      {.utf8name = "instructionSets", .method = instruction_sets},
  };
  napi_define_properties(env, exports, 2, properties);
  return exports;
}
