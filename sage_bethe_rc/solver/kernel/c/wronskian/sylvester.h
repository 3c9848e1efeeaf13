/* The Jacobian of half the Wronskian in doubles, as a banded matrix.

   The column of a coefficient of degree c is a polynomial of degree about c + N/2, as in
   Sylvester's matrix. So the columns of Q and P are interleaved, and the rows that fix
   the gauge come first: two, or one under a twist. */

typedef struct {
    Shape shape;
    Banded lu;
    int gauges, place[MAX_SIZE]; /* the column of each coefficient of a point */
    double flops, factor_flops, solve_flops; /* so far, and for each call */
} Sylvester;

static void set_sylvester(Sylvester *system, const Wronskian *leg) {
    const Shape *shape = &system->shape;
    Banded *lu = &system->lu;
    set_shape(&system->shape, leg);
    system->gauges = shape->size - shape->equations;
    int nq = shape->nq, np = shape->np, column = 0;
    lu->size = (shape->size + 1) & ~1;
    lu->reach[lu->size - 1] = lu->size;
    for (int a = 0, b = 0; a < nq || b < np; column++) {
        int of_q = a < nq && (shape->is_twisted ? a + np < b + nq || b == np : a < b);
        system->place[of_q ? a++ : nq + b++] = column;
        /* Under a twist the highest terms do not cancel. */
        int rows = a + np > b + nq ? a + np - 2 : b + nq - 2;
        if (shape->is_twisted) rows = (of_q ? a + np : b + nq) - 1;
        lu->reach[column] = system->gauges + rows;
    }
    for (int k = 0; k < lu->size; k += 2) {
        int reach = lu->reach[k + 1] > k + 4 ? lu->reach[k + 1] : k + 4;
        lu->reach[k] = lu->reach[k + 1] = reach < lu->size ? reach : lu->size;
    }
    system->flops = 0;
    system->factor_flops = banded_factor_flops(lu), system->solve_flops = banded_solve_flops(lu);
}

/* Write sign * Im[(u + i/2)^c conj F(u + i/2)] for c < count, where F has `terms` coefficients.
   With z = u + i/2, they follow from z^2 = 2 u z - (u^2 + 1/4). */
static void fill_sylvester(Sylvester *system, const vec_Complex *f, int terms, double sign,
                           int first, int count) {
    const vec *before = NULL, *last = NULL;
    for (int c = 0; c < count; c++) {
        int place = system->place[first + c], rows = terms + c - 1 + system->shape.is_twisted;
        vec *column = column_of(&system->lu, place) + system->gauges;
        if (c == 0) {
            for (int m = 0; m < rows; m++) column[m] = -sign * f[m].im;
        } else if (c == 1) {
            column[0] = 0.5 * sign * f[0].re;
            for (int m = 1; m < terms; m++) column[m] = vec_mul_add(splat(0.5 * sign), f[m].re, last[m - 1]);
            if (rows > terms) column[terms] = last[terms - 1];
        } else {
            vec lower = splat(0), two_lower = splat(0), from_last = splat(0);
            for (int m = 0; m < rows; m++) {
                vec same = m < rows - 2 ? before[m] : splat(0);
                column[m] = vec_mul_add(splat(-0.25), same, vec_mul_add(splat(2), from_last, -two_lower));
                two_lower = lower, lower = same, from_last = last[m];
            }
        }
        for (int m = rows; m < system->lu.reach[place] - system->gauges; m++) column[m] = splat(0);
        before = last, last = column;
    }
}

/* The inverse of the size of the terms in each row. */
static void set_row_scales(const Sylvester *system, const vec *x, const vec_Complex *point, vec *scales) {
    const Shape *shape = &system->shape;
    int nq = shape->nq;
    vec sizes[MAX_SIZE], of_p = splat(0), of_q = splat(0);
    for (int c = 0; c < shape->size; c++) sizes[c] = vec_abs(point[c].re) + vec_abs(point[c].im);
    /* A coefficient that vanishes, like Q(i/2) of a singular solution, must not make a row look small. */
    for (int c = 0; c + 1 < shape->size; c++)
        if (c + 1 != nq) sizes[c] = vec_mul_add(splat(0.1), sizes[c + 1], sizes[c]);
    for (int a = 0; a < nq; a++) {
        if (a < shape->np) of_p = vec_mul_add(vec_abs(x[a]), sizes[nq + a], of_p);
        of_q = vec_mul_add(vec_abs(x[a]), sizes[a], of_q);
    }
    scales[0] = 1.0 / of_p, scales[system->gauges - 1] = 1.0 / of_q;
    for (int m = 0; m < shape->equations; m++) {
        vec total = splat(0);
        for (int a = m < shape->np ? 0 : m - shape->np + 1; a < nq && a <= m; a++)
            total = vec_mul_add(sizes[a], sizes[nq + m - a], total);
        scales[system->gauges + m] = 1.0 / total;
    }
    scales[shape->size] = splat(1);
}

/* Factor at x, which is shifted in `point`. The changes of Q and of P are orthogonal to Q. */
static void factor_sylvester(Sylvester *system, const vec *x, const vec_Complex *point) {
    const Shape *shape = &system->shape;
    Banded *lu = &system->lu;
    int nq = shape->nq, size = shape->size;
    vec scales[EVEN_SIZE];
    vec_Shifted turned;
    if (shape->is_twisted) vec_turn(shape, -1, shape->np, memcpy(turned, point + nq, shape->np * sizeof *point));
    fill_sylvester(system, shape->is_twisted ? turned : point + nq, shape->np, 1, 0, nq);
    fill_sylvester(system, point, nq, -1, nq, shape->np);
    for (int c = 0; c < size; c++) {
        vec *column = column_of(lu, system->place[c]);
        column[0] = c >= nq && c < 2 * nq ? x[c - nq] : splat(0);
        column[system->gauges - 1] = c < nq ? x[c] : splat(0);
    }
    for (int row = 0; size < lu->size && row <= size; row++) column_of(lu, size)[row] = splat(row == size);
    set_row_scales(system, x, point, scales);
    banded_factor(lu, scales);
    system->flops += system->factor_flops;
}

/* Solve for the change of the point that changes W / 2 by `right`. They may be one array. */
static void solve_sylvester(Sylvester *system, const vec *right, vec *change) {
    const Shape *shape = &system->shape;
    vec x[EVEN_SIZE];
    x[0] = x[1] = x[shape->size] = splat(0);
    for (int m = 0; m < shape->equations; m++) x[system->gauges + m] = right[m];
    banded_solve(&system->lu, x);
    for (int c = 0; c < shape->size; c++) change[c] = x[system->place[c]];
    system->flops += system->solve_flops;
}
