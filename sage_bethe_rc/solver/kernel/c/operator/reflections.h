/* Template: least squares by Householder's reflections, which need no pivots.
   Each p_i is eliminated in a block of its own; the spare rows then determine the C_k. */

/* Columns lie one after another. Column c is zero from row c + band down. */
typedef struct {
    real *entries, *gains, *pivots; /* the reflection is 1 + gain v v^T; pivots are inverted */
    int height, band, eliminated, width;
} R(Block);

typedef struct {
    R(Block) blocks[MAX_RANK], spare;
    real *operator, *twisted, *rest;
    vec *scales;
} R(Factors);

static void R(reserve_block)(R(Block) *block, Arena *arena, int height, int band, int eliminated, int width) {
    *block = (R(Block)){.height = height, .band = band, .eliminated = eliminated, .width = width};
    RESERVE(arena, block->gains, eliminated);
    RESERVE(arena, block->pivots, eliminated + GROUP); /* also room to read above the first column */
    RESERVE(arena, block->entries, height * (width + GROUP));
}

static void R(reserve_factors)(R(Factors) *factors, const Layout *at, Arena *arena) {
    for (int i = 0; i < at->rank; i++) {
        int band = at->gauges[i] + larger(at->rows[i] - at->length[i] + 2, 0);
        R(reserve_block)(&factors->blocks[i], arena, block_height(at, i), band, at->length[i],
                         at->length[i] + at->unknown_c);
    }
    R(reserve_block)(&factors->spare, arena, at->spare_rows, at->spare_rows, at->unknown_c, at->unknown_c);
    RESERVE(arena, factors->operator, at->stride * (at->stride + at->sites));
    RESERVE(arena, factors->twisted, at->size);
    RESERVE(arena, factors->rest, at->spare_rows);
    RESERVE(arena, factors->scales, at->row_start[at->rank] + at->conditions);
}

INLINE real R(dot)(const real *a, const real *b, int count) {
    real even = R(from)(splat(0)), odd = even;
    if (count % 2) even = R(mul)(a[count - 1], b[count - 1]);
    for (int r = 0; r + 1 < count; r += 2)
        even = R(mul_add)(a[r], b[r], even), odd = R(mul_add)(a[r + 1], b[r + 1], odd);
    return R(add)(even, odd);
}

static void R(triangulate)(R(Block) *block) {
    int height = block->height;
    for (int c = 0; c < block->eliminated; c++) {
        real *v = block->entries + c * height + c;
        int count = smaller(block->band, height - c);
        real norm = R(sqrt)(R(dot)(v, v, count));
        real pivot = R(select)(R(rounded)(v[0]) < 0, norm, R(neg)(norm));
        v[0] = R(add)(v[0], R(neg)(pivot));
        real gain = block->gains[c] = R(inverse)(R(mul)(pivot, v[0]));
        block->pivots[c] = R(mul)(gain, v[0]);
        /* The last group runs into columns of zeros. */
        for (int other = c + 1; other < block->width; other += GROUP) {
            real *columns = block->entries + other * height + c, sums[GROUP];
            for (int s = 0; s < GROUP; s++) sums[s] = R(from)(splat(0));
            for (int r = 0; r < count; r++)
                for (int s = 0; s < GROUP; s++) sums[s] = R(mul_add)(v[r], columns[s * height + r], sums[s]);
            for (int s = 0; s < GROUP; s++) sums[s] = R(mul)(sums[s], gain);
            for (int r = 0; r < count; r++) {
                real entry = v[r];
                for (int s = 0; s < GROUP; s++)
                    columns[s * height + r] = R(mul_add)(sums[s], entry, columns[s * height + r]);
            }
        }
    }
}

INLINE void R(reflect)(const R(Block) *block, int c, real *restrict right) {
    const real *v = block->entries + c * block->height + c;
    int count = smaller(block->band, block->height - c);
    real sum = R(mul)(R(dot)(v, right + c, count), block->gains[c]);
    for (int r = 0; r < count; r++) right[c + r] = R(mul_add)(sum, v[r], right[c + r]);
}

/* Turn `right` into minus the solution, given that for the columns that were not eliminated. */
INLINE void R(substitute)(const R(Block) *block, const real *others, real *restrict right) {
    int done = block->eliminated, height = block->height;
    for (int end = done; end > 0; end -= GROUP) {
        /* A group that starts above the first row reads the column before, and is not stored there. */
        const real *rows = block->entries + end - GROUP;
        real sums[GROUP];
        for (int s = 0; s < GROUP; s++) sums[s] = right[larger(0, end - GROUP + s)];
        for (int c = block->width - 1; c >= end; c--) {
            real value = c < done ? right[c] : others[c - done];
            for (int s = 0; s < GROUP; s++) sums[s] = R(mul_add)(value, rows[c * height + s], sums[s]);
        }
        for (int s = GROUP - 1; s >= 0; s--) {
            int c = end - GROUP + s;
            if (c < 0) break;
            real value = right[c] = R(neg)(R(mul)(sums[s], block->pivots[c]));
            for (int above = 0; above < s; above++) sums[above] = R(mul_add)(value, rows[c * height + above], sums[above]);
        }
    }
}

/* The matrix of D on the first `columns` of 1, u, u^2, ... With no twist all blocks share it. */
static void R(set_operator)(const Layout *at, const real *x, int columns, real *matrix) {
    int n = at->rank, height = at->stride + at->sites;
    memset(matrix, 0, columns * height * sizeof *matrix);
    for (int c = 0; c < columns; c++)
        for (int k = 0; k <= n; k++)
            for (int r = c - (n - k); r >= 0; r -= !(k % 2) && k == n ? c + 1 : 2) {
                real entry = R(narrowed)(table_entry(operator_column(at, k % 2, n - k, c), r));
                real *column = matrix + c * height + r;
                const real *factors = x + at->start[n + k];
                for (int a = 0; a < at->length[n + k]; a++) column[a] = R(mul_add)(entry, factors[a], column[a]);
            }
}

/* Set the C_k of `twisted` to those of the operator that the twist makes of D for p_i. */
static void R(twist_operator)(const Layout *at, int i, const Table *mixing, const real *factors, const real *x,
                              real *twisted) {
    int size = at->rank + 1;
    memset(twisted, 0, at->size * sizeof *twisted);
    for (int entry = 0; entry < mixing->count; entry++) {
        int place = mixing->places[entry];
        const real *from = x + at->start[at->rank + place / size % size];
        real *to = twisted + at->start[at->rank + place % size];
        for (int a = 0; place / size / size == i && a <= at->sites; a++) to[a] = R(mul_add)(factors[entry], from[a], to[a]);
    }
}

/* Fill in the last rows of the spare block, each divided by what it can come to. */
static void R(fill_conditions)(R(Factors) *factors, const Layout *at, const Table *conditions, const real *values,
                               const vec *sizes) {
    int first = at->start[at->rank], width = at->size - first, height = at->spare_rows;
    vec *scales = factors->scales + at->row_start[at->rank];
    real *rows = factors->spare.entries + height - at->conditions;
    memset(scales, 0, at->conditions * sizeof *scales);
    for (int c = 0; c < at->unknown_c; c++) memset(rows + c * height, 0, at->conditions * sizeof *rows);
    for (int entry = 0; entry < conditions->count; entry++) {
        int place = conditions->places[entry];
        scales[place / width] += vec_abs(R(rounded)(values[entry])) * sizes[first + place % width];
    }
    for (int r = 0; r < at->conditions; r++) scales[r] = vec_select(scales[r] > 0, 1.0 / scales[r], splat(1));
    for (int entry = 0; entry < conditions->count; entry++) {
        int row = conditions->places[entry] / width, c = unknown_at(at, first + conditions->places[entry] % width);
        if (c >= 0) rows[c * height + row] = R(mul)(R(from)(scales[row]), values[entry]);
    }
}

/* Fill in the Jacobian of D p_i. The rows differ by many orders of magnitude, so each is
   divided by what it makes of unknowns of the typical `sizes`. */
static void R(fill_block)(R(Factors) *factors, const Layout *at, int i, const real *x, const real *images,
                          const vec *sizes) {
    R(Block) *block = &factors->blocks[i];
    int n = at->rank, gauges = at->gauges[i], height = block->height;
    vec *scales = factors->scales + at->row_start[i];
    memset(block->entries, 0, height * (block->width + GROUP) * sizeof(real));
    memset(scales, 0, height * sizeof *scales);
    for (int c = 0; c < at->length[i]; c++) {
        real *column = block->entries + c * height;
        int count = smaller(c + block->band, height);
        for (int j = i; j < i + gauges && c < at->length[j]; j++) column[j - i] = x[at->start[j] + c];
        memcpy(column + gauges, factors->operator + c * (at->stride + at->sites), (count - gauges) * sizeof(real));
        for (int r = 0; r < count; r++)
            scales[r] = vec_mul_add(vec_abs(R(rounded)(column[r])), sizes[at->start[i] + c], scales[r]);
    }
    for (int k = 2; k <= n; k++)
        for (int a = 0; a < unknowns_in(at, k); a++)
            for (int r = smaller(image_length(at, i, k), at->rows[i] - a) - 1; r >= 0; r--)
                scales[gauges + a + r] = vec_mul_add(vec_abs(R(rounded)(images[at->image[i][k] + r])),
                                                     sizes[at->start[n + k] + a], scales[gauges + a + r]);
    envelope(at, scales + gauges, height - gauges);
    for (int r = 0; r < height; r++) scales[r] = vec_select(scales[r] > 0, 1.0 / scales[r], splat(1));
    real *column = block->entries;
    for (int c = 0; c < at->length[i]; c++, column += height)
        for (int r = 0; r < smaller(c + block->band, height); r++) column[r] = R(mul)(R(from)(scales[r]), column[r]);
    for (int k = 2; k <= n; k++)
        for (int a = 0; a < unknowns_in(at, k); a++, column += height)
            for (int r = smaller(image_length(at, i, k), at->rows[i] - a) - 1; r >= 0; r--)
                column[gauges + a + r] = R(mul)(R(from)(scales[gauges + a + r]), images[at->image[i][k] + r]);
}

static void R(factorise)(R(Factors) *factors, const Layout *at, const Operator *system, const real *x,
                         const real *images, const real *mixing, const real *conditions, const vec *sizes) {
    R(Block) *spare = &factors->spare;
    if (!at->is_twisted) R(set_operator)(at, x, at->stride, factors->operator);
    memset(spare->entries + spare->height * spare->width, 0, spare->height * GROUP * sizeof(real));
    for (int i = 0, row = 0; i < at->rank; i++) {
        R(Block) *block = &factors->blocks[i];
        int done = block->eliminated, left = block->height - done;
        if (at->is_twisted) {
            R(twist_operator)(at, i, &system->mixing, mixing, x, factors->twisted);
            R(set_operator)(at, factors->twisted, at->length[i], factors->operator);
        }
        R(fill_block)(factors, at, i, x, images, sizes);
        R(triangulate)(block);
        for (int c = 0; c < spare->width; c++)
            memcpy(spare->entries + c * spare->height + row, block->entries + (done + c) * block->height + done,
                   left * sizeof(real));
        row += left;
    }
    R(fill_conditions)(factors, at, &system->conditions, conditions, sizes);
    R(triangulate)(spare);
}

/* Set the unknowns in `change` so as to cancel `residual`, which is destroyed.
   Return how much of it, relatively, no change can cancel. */
static vec R(cancel)(R(Factors) *factors, const Layout *at, real *residual, real *change) {
    real *rest = factors->rest;
    for (int r = 0; r < at->row_start[at->rank] + at->conditions; r++)
        residual[r] = R(mul)(R(from)(factors->scales[r]), residual[r]);
    /* The blocks take turns, so that the processor can overlap them. */
    for (int c = 0; c < at->stride; c++)
        for (int i = 0; i < at->rank; i++)
            if (c < at->length[i]) R(reflect)(&factors->blocks[i], c, residual + at->row_start[i]);
    for (int i = 0; i < at->rank; i++) {
        const R(Block) *block = &factors->blocks[i];
        for (int r = block->eliminated; r < block->height; r++) *rest++ = residual[at->row_start[i] + r];
    }
    memcpy(rest, residual + at->row_start[at->rank], at->conditions * sizeof *rest);
    rest = factors->rest;
    for (int c = 0; c < at->unknown_c; c++) R(reflect)(&factors->spare, c, rest);
    R(substitute)(&factors->spare, NULL, rest);
    for (int i = 0; i < at->rank; i++) {
        R(substitute)(&factors->blocks[i], rest, residual + at->row_start[i]);
        memcpy(change + at->start[i], residual + at->row_start[i], at->length[i] * sizeof(real));
    }
    for (int k = 2; k <= at->rank; k++)
        for (int a = 0; a < unknowns_in(at, k); a++) change[at->start[at->rank + k] + a] = *rest++;
    vec left = splat(0);
    for (int r = at->unknown_c; r < at->spare_rows; r++) left += vec_abs(R(rounded)(factors->rest[r]));
    return left;
}
