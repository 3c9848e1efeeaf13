/* Template: the Jacobian of half the Wronskian, with the rows that fix the gauge. */

/* Write sign * Im[(u + i/2)^c conj F(u + i/2)] into column first + c, for c < columns,
   where F(u + i/2) is the `terms` entries of `point` from `start`. */
static void R(fill_columns)(const Shape *shape, R(Shifted) point, int start, int terms, int sign,
                            int first, int columns, real *matrix) {
    real re[MAX_SIZE + 1], im[MAX_SIZE + 1], zero = R(from)(splat(0));
    for (int m = 0; m <= shape->size; m++) re[m] = im[m] = zero;
    for (int m = 0; m < terms; m++) {
        re[m] = sign > 0 ? point[start + m].re : R(neg)(point[start + m].re);
        im[m] = sign > 0 ? R(neg)(point[start + m].im) : point[start + m].im;
    }
    for (int c = 0; c < columns; c++) {
        for (int m = 0; m < shape->equations; m++) matrix[m * shape->size + first + c] = im[m];
        real lower_re = zero, lower_im = zero;
        for (int m = 0; m <= terms + c; m++) {
            real old_re = re[m], old_im = im[m];
            re[m] = R(scale_add)(splat(-0.5), old_im, lower_re);
            im[m] = R(scale_add)(splat(0.5), old_re, lower_im);
            lower_re = old_re, lower_im = old_im;
        }
    }
}

/* The last rows fix the gauge: the change of Q is orthogonal to Q, and with no twist so is that of P.
   This spoils `point`. */
static void R(jacobian)(const Shape *shape, const real *x, R(Shifted) point, real *matrix) {
    int nq = shape->nq, size = shape->size;
    R(fill_columns)(shape, point, 0, nq, -1, nq, shape->np, matrix);
    if (shape->is_twisted) R(turn)(shape, -1, shape->np, point + nq);
    R(fill_columns)(shape, point, nq, shape->np, 1, 0, nq, matrix);
    real *gauge = matrix + shape->equations * size;
    for (int c = 0; c < (size - shape->equations) * size; c++) gauge[c] = R(from)(splat(0));
    for (int a = 0; a < nq; a++) gauge[a] = x[a];
    for (int a = 0; a < nq && !shape->is_twisted; a++) gauge[size + nq + a] = x[a];
}
