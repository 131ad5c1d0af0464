/* The loops for one instruction set. The build defines TABLE, the name to export them by, and LANES, the
 * float32 numbers in a vector. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "kernels.h"
#include "simd.h"

#define AT(type, offset) ((type *)(arena + (size_t)(offset)))

#define REAL float
#define VECTOR Floats
#define NAMED(name) name##32
#include "gemm.h"
#define REAL double
#define VECTOR Doubles
#define NAMED(name) name##64
#include "gemm.h"

#include "relax.h"

#include "sweep.h"
#include "column.h"
#include "corner.h"
#include "loss.h"
#include "coarse.h"

#include "cells.h"
#include "eigen.h"
#include "fine.h"
#include "gemv.h"

const Kernel TABLE[KERNEL_COUNT] = {gemm_kernel32, gemm_kernel64, gemv, eigen, fine_steps, coarse_sweep, apply_cells};
