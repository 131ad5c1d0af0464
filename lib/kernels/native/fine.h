/* Time steps of the fine grid. ../wasm/assembly/fine.ts explains the passes and the wavefront. */
#include "fine-cells.h"
#include "fine-ladders.h"
#include "fine-surface.h"
#include "fine-loss.h"
#include "fine-fluid.h"

typedef struct {
  uint32_t load;
  float weight;
  uint32_t amplitudes;
} Tap;

static void tap_row(char *arena, const FinePlan *plan, size_t step, size_t row) {
  const uint32_t *ends = AT(uint32_t, plan->taps) + (row - plan->load_first);
  const Tap *first = AT(Tap, ends[0]), *end = AT(Tap, ends[1]);
  for (const Tap *tap = first; tap < end; tap++) *AT(float, tap->load) = 0;
  for (const Tap *tap = first; tap < end; tap++) *AT(float, tap->load) += tap->weight * (AT(float, tap->amplitudes))[step];
}

INLINE void pass_band(const int tilted, const int second, const int last, char *arena, const FinePlan *plan,
                      size_t step, size_t band) {
  const size_t z = plan->stride, length = 2 * z;
  const size_t first = band && plan->top ? band + plan->top - 1 : band;
  const size_t count = first < plan->top ? plan->top : first == plan->rows - plan->bottom ? plan->bottom : 1;
  const uint32_t *surface_rows = AT(uint32_t, plan->surface_rows);
  const size_t left = count > 1 || surface_rows[first] ? z : plan->left;
  const size_t right = z - plan->right > left ? z - plan->right : left;
  const int stiff = !second || plan->order == 4;
  float *out = solved_rows(arena, plan, last, step, first);
  const uint32_t kind = AT(uint32_t, plan->row_kinds)[first];
  const FinePlan *edges = AT(FinePlan, plan->edges);
  /* Only the leading pass meets rows that are not in cache, so each pass prefetches a part of the next of those. */
  const size_t turn = plan->order ? 2 * step + second : step;

  for (size_t row = first; row < first + count; row++) {
    const float *u = AT(float, plan->u) + row * length;
    float seam[4] = {0};
    const size_t coming = row + turn + 2 < plan->rows ? row + turn + 2 : row;
    const FineRow pass = {
        .row = row,
        .top = second ? b_row(arena, plan, step, row) : u,
        .bottom = second ? b_row(arena, plan, step, row + 1) : u + length,
        .amplitudes = AT(float, plan->amplitudes) + 2 * step,
        .carry = AT(float, plan->scratch) + (4 * step + second) * length,
        .out = out + (row - first) * length,
        .seam = seam,
        .coming_field = AT(float, turn & 2 ? plan->v : plan->u) + coming * length + (turn & 1) * z,
        .coming_plane = arena + 64 * (turn % (tilted ? 9 : 7)),
        .coming_lines = AT(uint32_t, plan->lines) + coming * (z / 16),
    };
    if (!second && plan->taps && row >= plan->load_first && row < plan->load_end) tap_row(arena, plan, step, row);
    if (!second && plan->relaxation) {
      relax_rows(arena, plan, SOLID_ROW, step, row);
      if (plan->edges) relax_rows(arena, edges, FLUID_ROW, step, row);
      if (kind & SOLID_ROW) loss_row(arena, plan, step, row, pass.carry);
    }
    if (kind & FLUID_ROW)
      fluid_row(second, arena, plan, step, &pass, solved_rows(arena, edges, last, step, first) + (row - first) * length);
    if (!(kind & SOLID_ROW)) continue;
    const float *flat = AT(float, surface_rows[row]), *upright = AT(float, plan->surface_columns) + 8 * row;
    Quad tension = {0};
    if (surface_rows[row] && stiff) pull_along_row(flat, pass.top, pass.carry, z);
    if (plan->surface_columns && stiff) tension = pull_down_columns(plan, upright, &pass);
    cell_span(tilted, second, last, 1, arena, plan, &pass, 0, left);
    cell_span(tilted, second, last, 0, arena, plan, &pass, left, right);
    cell_span(tilted, second, last, 1, arena, plan, &pass, right, z);
    if (surface_rows[row]) scale_row(flat + z, pass.out, z);
    if (plan->surface_columns) finish_columns(plan, upright + 4, tension, &pass);
    if (plan->left_scans) solve_left(2, arena, plan, pass.out);
    if (plan->right_scans) solve_right(2, arena, plan, pass.out);
  }

  if (kind & FLUID_ROW) finish_fluid(second, last, arena, edges, step, first, count);
  if (!(kind & SOLID_ROW)) return;
  if (count > 1) solve_band(0, arena, plan, out, first, count);
  for (size_t k = 0; last && k < count; k++) {
    const float *solved = out + k * length;
    const float *b = second ? b_row(arena, plan, step, first + k) : NULL;
    advance_span(arena, plan, first + k, solved, b, 0, left);
    advance_span(arena, plan, first + k, solved, b, right, z);
  }
}

INLINE void wavefront(const int tilted, char *arena, const FinePlan *plan, long steps) {
  const long lag = plan->order ? 2 : 1;
  const long bands = plan->rows - (plan->top ? plan->top - 1 : 0) - (plan->bottom ? plan->bottom - 1 : 0);
  for (long front = 0; front < bands + lag * steps; front++) {
    for (long step = 0; step < steps; step++) {
      const long band = front - lag * step;
      if (band < 0 || band > bands) continue;
      if (plan->order) {
        if (band < bands) pass_band(tilted, 0, 0, arena, plan, step, band);
        if (band > 0) pass_band(tilted, 1, 1, arena, plan, step, band - 1);
      } else if (band < bands) {
        pass_band(tilted, 0, 1, arena, plan, step, band);
      }
    }
  }
}

static void fine_steps(char *arena, const double *arguments) {
  const FinePlan plan = *AT(FinePlan, arguments[0]);
  if (plan.tilted) wavefront(1, arena, &plan, arguments[1]);
  else wavefront(0, arena, &plan, arguments[1]);
}
