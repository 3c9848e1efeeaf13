/* Template: the bilinear map (C, p) -> D p_i. */

/* sigma^e delta^j p, for p with `length` coefficients. */
INLINE void R(apply_operator)(const Layout *at, int e, int j, const real *p, int length, real *image) {
    for (int r = 0; r + j < length; r++) {
        real sum = R(from)(splat(0));
        for (int c = r + j; c < length; c += 2) {
            sum = R(mul_add)(R(narrowed)(table_entry(operator_column(at, e, j, c), r)), p[c], sum);
            if (!e && !j) break;
        }
        image[r] = sum;
    }
}

static void R(set_images)(const Layout *at, const real *x, real *images) {
    for (int i = 0; i < at->rank; i++)
        for (int k = 0; k <= at->rank; k++)
            R(apply_operator)(at, k % 2, at->rank - k, x + at->start[i], at->length[i], images + at->image[i][k]);
}

/* Set `sums` to the sum of D p over `terms` pairs: the C of the points from `x` on, with the
   `images` from there backwards. C_0 and C_1 count in the first `full_terms` only. */
static void R(products)(const Layout *at, const real *x, const real *images, int terms, int full_terms,
                        real *sums) {
    for (int i = 0; i < at->rank; i++) {
        real *rows = sums + at->row_start[i];
        for (int g = i; g < at->rank; g++) *rows++ = R(from)(splat(0));
        for (int r = 0; r < at->rows[i]; r += GROUP) {
            real group[GROUP];
            for (int s = 0; s < GROUP; s++) group[s] = R(from)(splat(0));
            for (int k = 0; k <= at->rank; k++) {
                int first = larger(0, r - image_length(at, i, k) + 1);
                int end = smaller(at->length[at->rank + k], r + GROUP);
                const real *c = x + at->start[at->rank + k], *image = images + at->image[i][k] + r;
                for (int term = 0; term < (k < 2 ? full_terms : terms); term++) {
                    const real *factors = c + term * at->size, *others = image - term * at->images_size;
                    for (int a = first; a < end; a++)
                        for (int s = 0; s < GROUP; s++) group[s] = R(mul_add)(factors[a], others[s - a], group[s]);
                }
            }
            for (int s = 0; s < GROUP; s++) rows[r + s] = group[s];
        }
    }
}
