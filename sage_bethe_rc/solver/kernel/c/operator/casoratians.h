/* From a polished point to the roots of all levels, LANES solutions at once. */

#define MAX_COEFFICIENTS (MAX_MAGNONS + 1)
/* A value of Q this far below its terms may vanish exactly; an error estimate then decides. */
#define MAY_VANISH 1e-20

typedef struct {
    Layout at;
    const double *mixing;
    const Levels *levels;
    dd *x, *moved, *image, *untwisted, *minors;
    int width; /* of a minor */
} Minors;

/* Set the image of p_i under row number `row` of a Casoratian of this `order`; return its length. */
static int set_entry(Minors *m, const dd *x, int i, int order, int row) {
    const Layout *at = &m->at;
    int length = at->length[i], levels = at->rank - 1;
    if (!at->is_twisted) {
        dd_apply_operator(at, (order - row) % 2, row, x + at->start[i], length, m->image);
        return length - row;
    }
    memset(m->image, 0, length * sizeof(dd));
    for (int j = 0; j <= order; j++) {
        dd factor = table_entry(m->mixing, ((order * at->rank + i) * levels + order - row) * levels + j);
        dd_apply_operator(at, j % 2, order - j, x + at->start[i], length, m->untwisted);
        for (int r = 0; r < length - (order - j); r++) m->image[r] = dd_mul_add(factor, m->untwisted[r], m->image[r]);
    }
    return length;
}

/* Divide by u - x, or if y is not 0 by (u - x)^2 + y^2; return the new degree. */
static int divide_out(dd x, double y, int degree, dd *q) {
    int drop = y ? 2 : 1;
    dd first = y ? dd_add(x, x) : x, second = dd_neg(dd_mul_add(x, x, dd_from(splat(y * y))));
    for (int a = degree; a > drop; a--) {
        q[a - 1] = dd_mul_add(first, q[a], q[a - 1]);
        if (y) q[a - 2] = dd_mul_add(second, q[a], q[a - 2]);
    }
    memmove(q, q + drop, (degree - drop + 1) * sizeof *q);
    return degree - drop;
}

INLINE dd place_of(const Rectangles *sites) { return (dd){splat(sites->place), splat(sites->place_low)}; }

/* Take out of a Casoratian the box of zeros that each rectangle dictates. */
static void divide_by_boxes(const Levels *levels, int level, int degree, dd *q) {
    for (const Rectangles *sites = levels->sites; sites < levels->sites + levels->kinds; sites++) {
        int rows = sites->rows - level;
        dd place = dd_add(place_of(sites), dd_from(splat(-levels->centre)));
        for (int box = 0; box < sites->count * rows * sites->columns; box++) {
            double y = 0.5 * (rows + sites->columns) - 1 - box % rows - box / rows % sites->columns;
            if (y >= 0) degree = divide_out(place, y, degree, q);
        }
    }
}

/* The Casoratian of the `count` last p_i, of `degree`: the determinant whose row j holds
   delta^j p_i, times sigma in every other row. A minor is named by the set of its columns. */
static void casoratian(Minors *m, const dd *x, int count, int degree, dd *q) {
    const Layout *at = &m->at;
    int degrees[1 << (MAX_RANK - 1)] = {0};
    m->minors[0] = dd_from(splat(1));
    for (int set = 1; set < 1 << count; set++) {
        int row = __builtin_popcount(set) - 1, negative = 0;
        dd *minor = m->minors + set * m->width;
        for (int column = 0; column < count; column++) {
            if (!(set >> column & 1)) continue;
            int i = at->rank - 1 - column, rest = set ^ 1 << column, length = set_entry(m, x, i, count - 1, row);
            const dd *cofactor = m->minors + rest * m->width;
            if (!(set & ((1 << column) - 1))) {
                degrees[set] = degrees[rest] + length - 1;
                memset(minor, 0, (degrees[set] + 1) * sizeof *minor);
            }
            for (int a = 0; a < length; a++) {
                dd factor = negative ? dd_neg(m->image[a]) : m->image[a];
                for (int b = 0; b <= degrees[rest]; b++) minor[a + b] = dd_mul_add(factor, cofactor[b], minor[a + b]);
            }
            negative = !negative;
        }
    }
    memcpy(q, m->minors + ((1 << count) - 1) * m->width, (degree + 1) * sizeof *q);
    divide_by_boxes(m->levels, at->rank - count, degree, q);
}

/* The lanes in which Q(iy) is within its `doubt` of zero. */
static mask vanishes_at(int degree, const dd *q, const vec *doubt, double y) {
    dd parts[2] = {dd_from(splat(0)), dd_from(splat(0))};
    vec spread = splat(0), terms = splat(0);
    for (int a = degree; a >= 0; a--) {
        parts[a % 2] = dd_scale_add(splat(-y * y), parts[a % 2], q[a]);
        spread = spread * y + doubt[a], terms = terms * fmax(y, 0.5) + vec_abs(q[a].hi);
    }
    vec value = vec_abs(parts[0].hi) + y * vec_abs(parts[1].hi);
    return (value <= spread) & (value < MAY_VANISH * terms);
}

static void simple_zeros(int degree, const dd *q, const vec *doubt, cdd *z, vec *errors) {
    cvec start[MAX_MAGNONS];
    start_zeros(degree, 0.8, start);
    find_zeros(degree, q, doubt, start, z, errors);
}

/* Redo one lane, dividing out the zeros at multiples of i/2 first: they are exact, and may repeat. */
static void zeros_with_exact(int lane, int degree, const dd *whole, const vec *whole_doubt, int highest,
                             cdd *z, vec *errors) {
    dd q[MAX_COEFFICIENTS];
    vec doubt[MAX_COEFFICIENTS], found_errors[MAX_MAGNONS];
    cdd found[MAX_MAGNONS];
    int left = degree;
    for (int a = 0; a <= degree; a++)
        q[a] = (dd){splat(whole[a].hi[lane]), splat(whole[a].lo[lane])}, doubt[a] = splat(whole_doubt[a][lane]);
    for (int halves = 0; halves <= highest; halves++) {
        double y = 0.5 * halves;
        int drop = halves ? 2 : 1;
        while (left >= drop && any(vanishes_at(left, q, doubt, y))) {
            for (int a = left - 2; a >= 2 && halves; a--) {
                q[a] = dd_scale_add(splat(-y * y), q[a + 2], q[a]);
                doubt[a] += y * y * doubt[a + 2];
            }
            left -= drop;
            memmove(q, q + drop, (left + 1) * sizeof *q);
            memmove(doubt, doubt + drop, (left + 1) * sizeof *doubt);
            for (int k = 0; k < drop; k++) {
                found[left + k] = (cdd){dd_from(splat(0)), dd_from(splat(k ? -y : y))};
                found_errors[left + k] = splat(0);
            }
        }
    }
    simple_zeros(left, q, doubt, found, found_errors);
    mask chosen = {0};
    chosen[lane] = -1;
    for (int k = 0; k < degree; k++) {
        z[k] = (cdd){dd_select(chosen, found[k].re, z[k].re), dd_select(chosen, found[k].im, z[k].im)};
        errors[k] = vec_select(chosen, found_errors[k], errors[k]);
    }
}

/* The zeros of one level. Their errors come from doing it again on a point that is off by its noise. */
static void level_zeros(Minors *m, int count, int whole_degree, int degree, cdd *z, vec *errors) {
    dd q[MAX_COEFFICIENTS], other[MAX_COEFFICIENTS];
    vec noise[MAX_COEFFICIENTS], doubt[MAX_COEFFICIENTS];
    casoratian(m, m->x, count, whole_degree, q);
    casoratian(m, m->moved, count, whole_degree, other);
    for (int a = 0; a <= degree; a++)
        noise[a] = vec_abs(dd_add(q[a], dd_neg(other[a])).hi) + 0x1p-102 * vec_abs(q[a].hi);
    /* One coefficient's sample may be small by chance or by symmetry, so its neighbours count too. */
    for (int a = 0; a <= degree; a++)
        doubt[a] = NOISE_MARGIN * (noise[a] + FALL_UP * noise[larger(a - 1, 0)] + FALL_DOWN * noise[smaller(a + 1, degree)]);
    simple_zeros(degree, q, doubt, z, errors);
    int highest = smaller(degree + 1, 8);
    mask has_exact = {0};
    for (int halves = 0; halves <= highest; halves++) has_exact |= vanishes_at(degree, q, doubt, 0.5 * halves);
    for (int lane = 0; lane < LANES; lane++)
        if (has_exact[lane]) zeros_with_exact(lane, degree, q, doubt, highest, z, errors);
}

/* The sum of Im 1 / (is - z). The pole of an exact string cancels in the limit, so it is left out. */
static dd site_energy(const Rectangles *sites, int degree, const cdd *z, const vec *errors, vec *energy_error) {
    dd energy = dd_from(splat(0));
    for (int k = 0; k < degree; k++) {
        dd height = dd_add(z[k].im, dd_from(splat(-0.5 * sites->columns)));
        dd offset = dd_add(z[k].re, dd_neg(place_of(sites)));
        dd norm = dd_mul_add(offset, offset, dd_mul(height, height));
        mask is_pole = norm.hi == 0;
        energy = dd_select(is_pole, energy, dd_mul_add(height, dd_inverse(norm), energy));
        *energy_error += vec_select(is_pole, splat(0), errors[k] / norm.hi);
    }
    return energy;
}

static void reserve_minors(Minors *m, Arena *arena) {
    RESERVE(arena, m->x, m->at.size), RESERVE(arena, m->moved, m->at.size);
    RESERVE(arena, m->image, m->at.stride), RESERVE(arena, m->untwisted, m->at.stride);
    RESERVE(arena, m->minors, m->width << (m->at.rank - 1));
}

static int operator_zeros(const Operator *system, const double *mixing, const Levels *levels, const Zeros *job) {
    Minors minors = {.mixing = mixing, .levels = levels}, *m = &minors;
    Arena arena = {0};
    set_layout(&m->at, system);
    int n = system->rank, size = m->at.size, whole_degrees[MAX_RANK + 1] = {0}, degrees[MAX_RANK] = {0};
    for (int level = n - 1; level > 0; level--)
        whole_degrees[level] = whole_degrees[level + 1] + system->degrees[level] + 1 - system->gauges[level];
    for (int k = 0; k < levels->count; k++) degrees[levels->level[k]]++;
    m->width = m->at.start[n] - m->at.start[1];
    reserve_minors(m, &arena);
    if (!open_arena(&arena)) return -1;
    reserve_minors(m, &arena);
    size_t count = job->count;
    for (size_t first = 0; first < count; first += LANES) {
        vec root_error = splat(0), energy_error = splat(1e-29), errors[MAX_MAGNONS];
        dd energy = dd_from(splat(0));
        cdd z[MAX_MAGNONS];
        for (int c = 0; c < size; c++) {
            m->x[c] = load_dd(job->high, job->low, first, count, size, c);
            /* The noise may be small by luck, but no coefficient is better than its rounding. */
            vec rounding = m->x[c].hi * (c * c % 7 - 2.5) * 0x1p-106;
            m->moved[c] = dd_add(m->x[c], dd_from(load_column(job->noise, first, count, size, c) + rounding));
        }
        for (int level = 1, stored = 0; level < n; level++) {
            if (!degrees[level]) continue;
            level_zeros(m, n - level, whole_degrees[level], degrees[level], z, errors);
            for (int k = 0; levels->centre && k < degrees[level]; k++) {
                z[k].re = dd_add(z[k].re, dd_from(splat(levels->centre)));
                errors[k] += 0x1p-102 * fabs(levels->centre);
            }
            if (levels->kinds == 1 && level == levels->sites->rows)
                energy = site_energy(levels->sites, degrees[level], z, errors, &energy_error);
            for (int k = 0; k < degrees[level]; k++)
                root_error += errors[k], store_zero(job, first, levels->count, stored++, z[k]);
        }
        store_energy_and_errors(job, first, energy, energy_error, root_error + 1e-31);
    }
    free(arena.base);
    return 0;
}
