/* Sums of Wronskians in doubles, where the quick tracker spends most of its arithmetic.
   They are taken like a matrix product, in tiles whose sums stay in registers. */

INLINE void subtract_tile(const vec_Shifted *points, int pairs, int q_at, int p_at, int rows,
                          int columns, vec *out) {
    vec sums[3][4] = {{{0}}};
    for (int j = 0; j < pairs; j++) {
        const vec_Complex *q = points[j] + q_at, *p = points[pairs - 1 - j] + p_at;
        for (int b = 0; b < columns; b++)
            for (int a = 0; a < rows; a++) sums[a][b] = vec_mul_add(q[a].re, p[b].im, sums[a][b]);
        for (int b = 0; b < columns; b++)
            for (int a = 0; a < rows; a++) sums[a][b] = vec_mul_add(-q[a].im, p[b].re, sums[a][b]);
    }
    for (int a = 0; a < rows; a++)
        for (int b = 0; b < columns; b++) out[a + b] += sums[a][b];
}

INLINE void subtract_rows(const Shape *shape, const vec_Shifted *points, int pairs, int a, int rows,
                          vec *out) {
    int b = 0, np = shape->np;
    for (; b < np && (np - b) % 3; b += 4)
        subtract_tile(points, pairs, a, shape->nq + b, rows, 4, out + a + b);
    for (; b < np; b += 3) subtract_tile(points, pairs, a, shape->nq + b, rows, 3, out + a + b);
}

/* As vec_minus_wronskians. */
static void minus_wronskians_in_tiles(const Shape *shape, const vec_Shifted *points, int pairs, vec *out) {
    int nq = shape->nq, a = 0;
    for (int m = 0; m < shape->size + BLOCK; m++) out[m] = splat(0);
    for (; a + 3 <= nq && a + 4 != nq; a += 3) subtract_rows(shape, points, pairs, a, 3, out);
    for (; a + 2 <= nq; a += 2) subtract_rows(shape, points, pairs, a, 2, out);
    if (a < nq) subtract_rows(shape, points, pairs, a, 1, out);
}
