/* y = A x, or its transpose times x, in float64. The vectors are not padded, so each row ends in a plain loop. */
static void gemv(char *arena, const double *arguments) {
  const size_t rows = arguments[0], columns = arguments[1], stride = arguments[3], width = LANES / 2;
  const size_t whole = columns - columns % width;
  const double *a = AT(double, arguments[2]), *x = AT(double, arguments[4]);
  double *y = AT(double, arguments[5]);
  if (arguments[6]) memset(y, 0, columns * sizeof *y);
  for (size_t i = 0; i < rows; i++, a += stride) {
    if (arguments[6]) {
      const double factor = x[i];
      for (size_t j = 0; j < whole; j += width) DOUBLES(y + j) += factor * DOUBLES(a + j);
      for (size_t j = whole; j < columns; j++) y[j] += factor * a[j];
    } else {
      Doubles sums = {0};
      double sum = 0;
      for (size_t j = 0; j < whole; j += width) sums += DOUBLES(a + j) * DOUBLES(x + j);
      for (size_t j = whole; j < columns; j++) sum += a[j] * x[j];
      UNROLL for (size_t j = 0; j < width; j++) sum += sums[j];
      y[i] = sum;
    }
  }
}
