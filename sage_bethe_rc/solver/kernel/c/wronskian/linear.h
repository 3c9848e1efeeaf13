/* Template: LU with partial pivoting, in which each lane has its own pivots. */

typedef struct {
    real matrix[MAX_SIZE * MAX_SIZE]; /* the diagonal holds the inverses of the pivots */
    struct { mask lanes; int row, other; } swaps[MAX_SIZE * LANES];
    int size, swap_count;
} R(LU);

INLINE void R(swap)(mask lanes, real *a, real *b) {
    real old = *a;
    *a = R(select)(lanes, *b, old);
    *b = R(select)(lanes, old, *b);
}

/* Bring up the largest entry of a column, each row being measured by its `scales`. */
INLINE void R(pivot)(R(LU) *lu, int k, vec *scales) {
    int size = lu->size;
    real *a = lu->matrix;
    vec best = splat(-1), chosen = splat(k);
    for (int row = k; row < size; row++) {
        vec candidate = vec_abs(R(rounded)(a[row * size + k])) * scales[row];
        chosen = vec_select(candidate > best, splat(row), chosen);
        best = vec_max(best, candidate);
    }
    uint64_t rows = 0;
    for (int lane = 0; lane < LANES; lane++) rows |= (uint64_t)1 << (int)chosen[lane];
    for (rows &= ~((uint64_t)1 << k); rows; rows &= rows - 1) {
        int other = __builtin_ctzll(rows);
        mask lanes = chosen == splat(other);
        for (int c = 0; c < size; c++) R(swap)(lanes, &a[k * size + c], &a[other * size + c]);
        vec_swap(lanes, &scales[k], &scales[other]);
        lu->swaps[lu->swap_count].lanes = lanes;
        lu->swaps[lu->swap_count].row = k;
        lu->swaps[lu->swap_count++].other = other;
    }
}

/* entries[r * step] -= sum over j < terms of lines[r * step + j * stride] * shared[j * shared_stride],
   for r < count. Sums stay in registers, BLOCK at a time. */
INLINE void R(eliminate)(real *entries, const real *lines, int step, int stride, int count,
                         const real *shared, int shared_stride, int terms) {
    int r = 0;
    for (; r + BLOCK <= count; r += BLOCK) {
        real sums[BLOCK];
        for (int k = 0; k < BLOCK; k++) sums[k] = entries[(r + k) * step];
        for (int j = 0; j < terms; j++) {
            real factor = R(neg)(shared[j * shared_stride]);
            for (int k = 0; k < BLOCK; k++)
                sums[k] = R(mul_add)(factor, lines[(r + k) * step + j * stride], sums[k]);
        }
        for (int k = 0; k < BLOCK; k++) entries[(r + k) * step] = sums[k];
    }
    for (; r < count; r++) {
        real sum = entries[r * step];
        for (int j = 0; j < terms; j++)
            sum = R(mul_add)(R(neg)(shared[j * shared_stride]), lines[r * step + j * stride], sum);
        entries[r * step] = sum;
    }
}

/* Crout's order. `weights` are the typical sizes of the unknowns: the rows differ by
   many orders of magnitude, and unscaled pivots would lose the small ones. */
static void R(factor)(R(LU) *lu, const vec *weights) {
    int size = lu->size;
    real *a = lu->matrix;
    vec scales[MAX_SIZE];
    for (int row = 0; row < size; row++) {
        vec total = splat(0);
        for (int c = 0; c < size; c++)
            total = vec_mul_add(vec_abs(R(rounded)(a[row * size + c])), weights[c], total);
        scales[row] = 1.0 / total;
    }
    lu->swap_count = 0;
    for (int k = 0; k < size; k++) {
        real *row = a + k * size;
        R(eliminate)(row + k, row, size, 1, size - k, a + k, size, k);
        R(pivot)(lu, k, scales);
        R(eliminate)(row + k + 1, a + k + 1, 1, size, size - k - 1, row, 1, k);
        real inverse = row[k] = R(inverse)(row[k]);
        for (int below = k + 1; below < size; below++)
            a[below * size + k] = R(mul)(a[below * size + k], inverse);
    }
}

static void R(solve)(const R(LU) *lu, real *x) {
    int size = lu->size;
    for (int k = 0; k < lu->swap_count; k++)
        R(swap)(lu->swaps[k].lanes, &x[lu->swaps[k].row], &x[lu->swaps[k].other]);
    for (int row = 1; row < size; row++) {
        const real *line = lu->matrix + row * size;
        real sum = R(neg)(x[row]);
        for (int c = 0; c < row; c++) sum = R(mul_add)(line[c], x[c], sum);
        x[row] = R(neg)(sum);
    }
    for (int row = size - 1; row >= 0; row--) {
        const real *line = lu->matrix + row * size;
        real sum = R(neg)(x[row]);
        for (int c = size - 1; c > row; c--) sum = R(mul_add)(line[c], x[c], sum);
        x[row] = R(mul)(R(neg)(sum), line[row]);
    }
}
