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

/* The Taylor coefficient of an entry of a table, of some order at the time 1 + s. */
INLINE real R(taylor)(const Table *table, int entry, vec s, int order) {
    const double *values = table->values + 2 * entry * table->powers;
    int top = table->powers - 1;
    while (top > order && !values[2 * top]) top--;
    real sum = R(narrowed)(table_entry(values, top));
    for (int power = top - 1; power >= order; power--) {
        vec factor = order ? s * ((power + 1.0) / (power + 1 - order)) : s;
        sum = R(scale_add)(factor, sum, R(narrowed)(table_entry(values, power)));
    }
    return sum;
}

/* Add to `images` what the twist makes of untwisted ones, given the `factors` of its table. */
static void R(add_mixed)(const Layout *at, const Table *mixing, const real *factors, const real *untwisted,
                         real *images) {
    int size = at->rank + 1;
    for (int entry = 0; entry < mixing->count; entry++) {
        int place = mixing->places[entry], i = place / size / size, j = place % size;
        const real *from = untwisted + at->image[i][j];
        real *to = images + at->image[i][place / size % size];
        for (int r = at->length[i] - (at->rank - j) - 1; r >= 0; r--) to[r] = R(mul_add)(factors[entry], from[r], to[r]);
    }
}

/* Add to `sums` the conditions on the operator of `x`, given the `factors` of their table. */
static void R(add_conditions)(const Layout *at, const Table *conditions, const real *factors, const real *x,
                              real *sums) {
    int first = at->start[at->rank], width = at->size - first;
    for (int entry = 0; entry < conditions->count; entry++) {
        int row = conditions->places[entry] / width, place = first + conditions->places[entry] % width;
        sums[row] = R(mul_add)(factors[entry], x[place], sums[row]);
    }
}

/* Set `sums` to the sum of D p over `terms` pairs: the C of the points from `x` on, with the
   `images` from there backwards. C_0 and C_1 count in the first `full_terms` only. The rows of
   the conditions are set to 0. */
static void R(products)(const Layout *at, const real *x, const real *images, int terms, int full_terms,
                        real *sums) {
    for (int i = 0; i < at->rank; i++) {
        real *rows = sums + at->row_start[i];
        for (int g = 0; g < at->gauges[i]; g++) *rows++ = R(from)(splat(0));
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
    memset(sums + at->row_start[at->rank], 0, at->conditions * sizeof *sums);
}
