/* y += A x for many float64 fields at once, with A given cell by cell. */
typedef struct {
  double k11, k13, k15, k33, k35, k55, hxx, hxz, hzz, ms, mg, mh;
} CellForm;

static void apply_cells(char *arena, const double *arguments) {
  const CellForm *forms = AT(CellForm, arguments[0]);
  const size_t nx = arguments[1], nz = arguments[2], columns = arguments[6];
  const size_t right = 2 * columns, down = (nx + 1) * right;
  const double ratio = arguments[3], *x = AT(double, arguments[4]);
  double *y = AT(double, arguments[5]);
  for (size_t cell = 0; cell < nx * nz; cell++) {
    const CellForm f = forms[cell];
    const size_t corner = cell / nx * down + cell % nx * right;
    for (size_t i = corner; i < corner + columns; i += LANES / 2) {
      Doubles s[2], gx[2], gz[2], h[2];
      UNROLL for (int n = 0; n < 2; n++) {
        const double *at = x + i + n * columns;
        const Doubles a = DOUBLES(at), b = DOUBLES(at + right), c = DOUBLES(at + down), d = DOUBLES(at + down + right);
        s[n] = (a + d) + (b + c), h[n] = (a + d) - (b + c), gx[n] = (d - a) + (b - c), gz[n] = (d - a) - (b - c);
      }
      const Doubles shear = ratio * gz[0] + gx[1], sxz = f.k15 * gx[0] + f.k35 * gz[1] + f.k55 * shear;
      const Doubles sx[2] = {f.k11 * gx[0] + f.k13 * gz[1] + f.k15 * shear, sxz};
      const Doubles sz[2] = {ratio * sxz, f.k13 * gx[0] + f.k33 * gz[1] + f.k35 * shear};
      const Doubles sh[2] = {f.hxx * h[0] + f.hxz * h[1], f.hxz * h[0] + f.hzz * h[1]};
      UNROLL for (int n = 0; n < 2; n++) {
        double *at = y + i + n * columns;
        const Doubles across = sx[n] + f.mg * gx[n], along = sz[n] + f.mg * gz[n], twist = sh[n] + f.mh * h[n];
        const Doubles even = f.ms * s[n] + twist, odd = f.ms * s[n] - twist, p = across + along, q = across - along;
        DOUBLES(at) += even - p, DOUBLES(at + right) += odd + q;
        DOUBLES(at + down) += odd - q, DOUBLES(at + down + right) += even + p;
      }
    }
  }
}
