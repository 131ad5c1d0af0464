/* Householder reduction to a tridiagonal matrix, then implicit QR steps with Wilkinson's shift.
 * Eigenvectors are kept as rows. Rows are padded with zeros to whole lines, so every inner loop takes whole vectors,
 * from the one that holds its first entry. */
#define WIDE (LANES / 2)

INLINE double dot_from(const double *a, const double *b, size_t first, size_t end) {
  Doubles sums = {0};
  for (size_t j = first; j < end; j += WIDE) sums += DOUBLES(a + j) * DOUBLES(b + j);
  double folded[WIDE];
  DOUBLES(folded) = sums;
  UNROLL for (int half = WIDE / 2; half > 0; half /= 2) UNROLL for (int j = 0; j < half; j++) folded[j] += folded[j + half];
  return folded[0];
}

/* Leaves reflector k, I − v vᵀ, in row k, with zeros as far as the diagonal. */
static void tridiagonalise(size_t n, double *matrix, size_t stride, double *d, double *e, double *p) {
  for (size_t k = 0; k < n; k++) {
    double *v = matrix + k * stride;
    const size_t first = (k + 1) / WIDE * WIDE;
    d[k] = v[k];
    memset(v, 0, (k + 1) * sizeof *v);
    if (k + 1 == n) break;
    const double norm = __builtin_sqrt(dot_from(v, v, first, n));
    const double scale = norm > 1e-100 ? 1 / __builtin_sqrt(norm * (norm + __builtin_fabs(v[k + 1]))) : 0;
    e[k] = v[k + 1] > 0 ? -norm : norm;
    v[k + 1] -= e[k];
    for (size_t j = first; j < n; j += WIDE) DOUBLES(v + j) *= scale;
    memset(p, 0, stride * sizeof *p);
    for (size_t i = k + 1; i < n; i++) p[i] = dot_from(matrix + i * stride, v, first, n);
    const double half = dot_from(p, v, first, n) / 2;
    for (size_t j = first; j < n; j += WIDE) DOUBLES(p + j) -= half * DOUBLES(v + j);
    for (size_t i = k + 1; i < n; i++) {
      double *row = matrix + i * stride;
      const double vi = v[i], pi = p[i];
      for (size_t j = first; j < n; j += WIDE) DOUBLES(row + j) -= vi * DOUBLES(p + j) + pi * DOUBLES(v + j);
    }
  }
}

static void accumulate_reflectors(size_t n, const double *matrix, double *vectors, size_t stride) {
  for (size_t k = n; k-- > 0;) {
    const double *v = matrix + k * stride;
    const size_t first = (k + 1) / WIDE * WIDE;
    vectors[k * stride + k] = 1;
    for (size_t i = k + 1; i < n; i++) {
      double *row = vectors + i * stride;
      const double along = dot_from(row, v, first, n);
      for (size_t j = first; j < n; j += WIDE) DOUBLES(row + j) -= along * DOUBLES(v + j);
    }
  }
}

/* Chases the bulge of one shifted step down rows `low` to `high`. */
static void qr_step(size_t low, size_t high, double *d, double *e, size_t n, double *vectors, size_t stride) {
  const double half = (d[high - 1] - d[high]) / 2, last = e[high - 1];
  const double shift = d[high] - last * last / (half + __builtin_copysign(__builtin_sqrt(half * half + last * last), half));
  double x = d[low] - shift, bulge = e[low];
  for (size_t k = low; k < high; k++) {
    const double r = __builtin_sqrt(x * x + bulge * bulge), c = r > 0 ? x / r : 1, s = r > 0 ? bulge / r : 0;
    if (k > low) e[k - 1] = r;
    const double mixed = s * (d[k + 1] - d[k]) + 2 * c * e[k];
    d[k] += s * mixed, d[k + 1] -= s * mixed;
    e[k] = x = c * mixed - e[k];
    if (k + 1 < high) bulge = s * e[k + 1], e[k + 1] *= c;
    double *upper = vectors + k * stride, *lower = upper + stride;
    for (size_t j = 0; j < n; j += WIDE) {
      const Doubles a = DOUBLES(upper + j), b = DOUBLES(lower + j);
      DOUBLES(upper + j) = c * a + s * b, DOUBLES(lower + j) = c * b - s * a;
    }
  }
}

static void eigen(char *arena, const double *arguments) {
  const size_t n = arguments[0], stride = arguments[3];
  double *matrix = AT(double, arguments[1]), *vectors = AT(double, arguments[2]);
  double *d = AT(double, arguments[4]), *e = AT(double, arguments[5]);
  if (n == 0) return;
  tridiagonalise(n, matrix, stride, d, e, e + stride);
  accumulate_reflectors(n, matrix, vectors, stride);
  double negligible = 0;
  int finite = 1;
  for (size_t i = 0; i < n; i++) {
    const double size = 1e-17 * (__builtin_fabs(d[i]) + __builtin_fabs(e[i]));
    finite &= __builtin_isfinite(size) != 0;
    if (size > negligible) negligible = size;
  }
  size_t high = n - 1;
  for (size_t budget = finite ? 60 * n : 0; high > 0 && budget > 0;) {
    size_t low = high;
    while (low > 0 && __builtin_fabs(e[low - 1]) > negligible + 1e-16 * (__builtin_fabs(d[low - 1]) + __builtin_fabs(d[low]))) low--;
    if (low == high) high--;
    else budget--, qr_step(low, high, d, e, n, vectors, stride);
  }
  if (!finite || high > 0) d[0] = __builtin_nan("");
}

#undef WIDE
