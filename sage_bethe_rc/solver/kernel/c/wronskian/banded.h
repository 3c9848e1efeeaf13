/* LU in doubles of a matrix whose early columns end early, two pivots at a time.

   Lanes that choose different pivots make a swap dear, so a row is kept unless it is far
   too small. Newton's method notices the rare factorisation that this spoils. */

#define EVEN_SIZE (MAX_SIZE + 1)
#define PIVOT_THRESHOLD 1e-4

typedef struct {
    vec matrix[EVEN_SIZE * EVEN_SIZE]; /* by columns; the diagonal holds the inverse pivots */
    struct { mask lanes; int row, other; } swaps[EVEN_SIZE * LANES + 1];
    int size, swap_count;  /* the size is even */
    int reach[EVEN_SIZE];  /* where each column ends: rising, equal within a pair, and not
                              before the next pair of rows does */
} Banded;

INLINE double banded_solve_flops(const Banded *lu) {
    double flops = lu->size * lu->size;
    for (int k = 0; k < lu->size; k++) flops += 2 * (lu->reach[k] - k - 1);
    return flops;
}

INLINE double banded_factor_flops(const Banded *lu) {
    double flops = 0;
    for (int k = 0; k < lu->size; k++) flops += 2 * (lu->reach[k] - k - 1) * (lu->size - k - 1);
    return flops;
}

INLINE vec *column_of(Banded *lu, int column) { return lu->matrix + column * lu->size; }

/* Only the columns from k's pair on are swapped, so that the earlier ones stay short. */
static void swap_in_largest(Banded *lu, int k, mask lanes, vec *scales) {
    const vec *column = column_of(lu, k);
    vec best = splat(-1), chosen = splat(k);
    for (int row = k; row < lu->reach[k]; row++) {
        vec candidate = vec_abs(column[row]) * scales[row];
        chosen = vec_select(lanes & (candidate > best), splat(row), chosen);
        best = vec_max(best, candidate);
    }
    uint64_t rows = 0;
    for (int lane = 0; lane < LANES; lane++) rows |= (uint64_t)1 << (int)chosen[lane];
    for (rows &= ~((uint64_t)1 << k); rows; rows &= rows - 1) {
        int other = __builtin_ctzll(rows), size = lu->size;
        mask swapped = chosen == splat(other);
        for (vec *c = column_of(lu, k & ~1), *end = column_of(lu, size); c < end; c += size)
            vec_swap(swapped, &c[k], &c[other]);
        vec_swap(swapped, &scales[k], &scales[other]);
        lu->swaps[lu->swap_count].lanes = swapped;
        lu->swaps[lu->swap_count].row = k;
        lu->swaps[lu->swap_count++].other = other;
    }
}

INLINE void take_pivot(Banded *lu, int k, vec *scales) {
    vec *column = column_of(lu, k), others = splat(0);
    int reach = lu->reach[k];
    for (int row = k + 1; row < reach; row++)
        others = vec_mul_add(vec_abs(column[row]), scales[row], others);
    mask too_small = vec_abs(column[k]) * scales[k] < PIVOT_THRESHOLD * others;
    if (any(too_small)) swap_in_largest(lu, k, too_small, scales);
    vec inverse = column[k] = 1.0 / column[k];
    for (int row = k + 1; row < reach; row++) column[row] *= inverse;
}

/* `scales` are the inverses of the typical sizes of the rows. */
static void banded_factor(Banded *lu, vec *scales) {
    int size = lu->size;
    lu->swap_count = 0;
    for (int k = 0; k < size; k += 2) {
        vec *left = column_of(lu, k), *right = left + size;
        int reach = lu->reach[k];
        take_pivot(lu, k, scales);
        vec top = -right[k];
        for (int row = k + 1; row < reach; row++) right[row] = vec_mul_add(top, left[row], right[row]);
        take_pivot(lu, k + 1, scales);
        for (vec *a = right + size, *end = column_of(lu, size); a < end; a += 2 * size) {
            vec *b = a + size, a0 = -a[k], b0 = -b[k];
            vec a1 = -(a[k + 1] = vec_mul_add(a0, left[k + 1], a[k + 1]));
            vec b1 = -(b[k + 1] = vec_mul_add(b0, left[k + 1], b[k + 1]));
            for (int row = k + 2; row < reach; row++) {
                vec l0 = left[row], l1 = right[row];
                a[row] = vec_mul_add(a1, l1, vec_mul_add(a0, l0, a[row]));
                b[row] = vec_mul_add(b1, l1, vec_mul_add(b0, l0, b[row]));
            }
        }
    }
    lu->swaps[lu->swap_count].row = size;
}

static mask determinant_is_negative(Banded *lu) {
    mask is_negative = {0};
    for (int k = 0; k < lu->size; k++) is_negative ^= column_of(lu, k)[k] < 0;
    for (int swap = 0; swap < lu->swap_count; swap++) is_negative ^= lu->swaps[swap].lanes;
    return is_negative;
}

INLINE vec less_two(vec value, vec x0, vec left, vec x1, vec right) {
    return vec_mul_add(-x1, right, vec_mul_add(-x0, left, value));
}

/* The next pair of unknowns comes first and stays in registers: everything else waits for it. */
static void banded_solve(Banded *lu, vec *restrict x) {
    int size = lu->size, swap = 0;
    const vec *left = lu->matrix, *right = left + size;
    vec x0 = x[0], x1 = x[1];
    for (int k = 0;; k += 2, left += 2 * size, right += 2 * size) {
        if (lu->swaps[swap].row < k + 2) {
            x[k] = x0, x[k + 1] = x1;
            for (; lu->swaps[swap].row < k + 2; swap++)
                vec_swap(lu->swaps[swap].lanes, &x[lu->swaps[swap].row], &x[lu->swaps[swap].other]);
            x0 = x[k], x1 = x[k + 1];
        }
        x[k] = x0, x[k + 1] = x1 = vec_mul_add(-x0, left[k + 1], x1);
        if (k + 2 == size) break;
        vec next0 = less_two(x[k + 2], x0, left[k + 2], x1, right[k + 2]);
        vec next1 = less_two(x[k + 3], x0, left[k + 3], x1, right[k + 3]);
        for (int row = k + 4, reach = lu->reach[k]; row < reach; row++)
            x[row] = less_two(x[row], x0, left[row], x1, right[row]);
        x0 = next0, x1 = next1;
    }
    for (int k = size - 2;; k -= 2, left -= 2 * size, right -= 2 * size) {
        x[k + 1] = x1 *= right[k + 1];
        x[k] = x0 = vec_mul_add(-x1, right[k], x0) * left[k];
        if (k == 0) break;
        vec next1 = less_two(x[k - 1], x1, right[k - 1], x0, left[k - 1]);
        vec next0 = less_two(x[k - 2], x1, right[k - 2], x0, left[k - 2]);
        for (int row = k - 4; row >= 0; row -= 2) {
            x[row + 1] = less_two(x[row + 1], x1, right[row + 1], x0, left[row + 1]);
            x[row] = less_two(x[row], x1, right[row], x0, left[row]);
        }
        x0 = next0, x1 = next1;
    }
}
