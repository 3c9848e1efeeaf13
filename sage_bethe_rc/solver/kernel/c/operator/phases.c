/* Bethe's quantum numbers at every level and the order of the real parts, from the roots alone. */
#include "../links.h"

#define MAX_ERROR 1e-18
#define RESOLVED 1e7     /* a factor this many errors from zero is known well enough */
#define LINK_ERROR 1e-5  /* relative, of a product of such factors */

/* Whether the root was divided out of Q as a multiple of i/2. */
static int is_exact(Root z) { return z.x == 0 && z.y_low == 0 && 2 * z.y == rint(2 * z.y); }

/* z - place + i * shift. */
static number from_sites(Root z, const Rectangles *sites, double shift) {
    return apart(z, (Root){sites->place, 0, sites->place_low, 0}, shift);
}

#define EACH_KIND(sites, levels, k)                                                                \
    for (const Rectangles *sites = (levels)->sites; sites < (levels)->sites + (levels)->kinds; sites++) \
        if (sites->rows == (levels)->level[k])

/* Make real roots real, imaginary ones imaginary and conjugates conjugate, in one level. */
static int tidy_level(Solution *s, const double *high, const double *low, int first, int end) {
    Root found[MAX_MAGNONS], upper[MAX_MAGNONS];
    int count = end - first, kept = 0, complex_count = 0;
    for (int k = 0; k < count; k++) {
        Root z = load_root(high, low, first + k);
        if (fabs(z.x) <= s->error) z.x = z.x_low = 0;
        if (fabs(z.y) <= s->error) z.y = z.y_low = 0;
        found[k] = z;
    }
    for (int k = 0; k < count; k++) {
        if (found[k].y < 0) continue;
        int j = 0;
        while (j < count && size_of(apart(found[j], conjugate(found[k]), 0)) > 4 * s->error) j++;
        if (j == count) return 0;
        insert_root(upper, kept++, found[k]);
        complex_count += found[k].y > 0;
    }
    if (kept + complex_count != count) return 0;
    for (int k = 0; k < kept; k++) {
        int image = k < complex_count ? end - 1 - k : first + k;
        s->z[image] = conjugate(upper[k]), s->z[first + k] = upper[k];
        s->conjugate[image] = first + k, s->conjugate[first + k] = image;
    }
    return 1;
}

/* Where the factor of roots k and j has its zero: 1 within a level, 1/2 between neighbours. */
static double reach(const Levels *levels, int k, int j) {
    int step = abs(levels->level[k] - levels->level[j]);
    return k == j || step > 1 ? 0 : step ? 0.5 : 1;
}

/* Sort the tiny factors into exact zeros, which make their roots singular, and links. */
static int find_tiny_factors(Solution *s, const Levels *levels, uint8_t *singular) {
    double tiny = RESOLVED * s->error;
    for (int k = 0; k < s->count; k++) s->below[k] = s->above[k] = NONE, singular[k] = 0;
    for (int k = 0; k < s->count; k++) {
        EACH_KIND(sites, levels, k) {
            if (size_of(from_sites(s->z[k], sites, -0.5 * sites->columns)) > tiny) continue;
            if (sites->place || !is_exact(s->z[k])) return 0;
            singular[k] = singular[s->conjugate[k]] = 1;
        }
        for (int j = 0; j < s->count; j++) {
            if (fabs(s->z[k].x - s->z[j].x) > 1e-9) continue;
            double width = reach(levels, k, j);
            if (!width || size_of(apart(s->z[k], s->z[j], -width)) > tiny) continue;
            if (is_exact(s->z[k]) && is_exact(s->z[j])) singular[k] = singular[j] = 1;
            else if (width != 1 || !add_link(s, k, j)) return 0;
        }
    }
    return 1;
}

static number deviation_from_equation(const Solution *s, const Levels *levels, int k) {
    number product = cexp(number_of(0, -levels->twist[levels->level[k]])), divisor = 1;
    EACH_KIND(sites, levels, k) {
        double spin = 0.5 * sites->columns;
        number ratio = from_sites(s->z[k], sites, -spin) / from_sites(s->z[k], sites, spin);
        for (int site = 0; site < sites->count; site++) product *= ratio;
    }
    for (int j = 0; j < s->count; j++) {
        double width = reach(levels, k, j), shift = width == 1 ? 1 : -width;
        if (width) product *= gap(s, k, j, shift);
        if (width && j != s->below[k]) divisor *= gap(s, k, j, -shift);
    }
    return size_of(product) > SMALLEST_LINK ? product / divisor : NAN;
}

static int find_deviations(Solution *s, const Levels *levels, const uint8_t *singular) {
    for (int k = 0; k < s->count; k++) {
        int j = s->below[k];
        if (j == NONE) continue;
        if (s->conjugate[j] < k) {
            s->deviation[k] = -conj(s->deviation[s->conjugate[j]]);
            continue;
        }
        if (singular[k]) return 0;
        number deviation = deviation_from_equation(s, levels, k);
        if (!fits_link(s, k, deviation, LINK_ERROR)) return 0;
        int is_upright = s->conjugate[k] == j || (s->z[k].x == 0 && s->z[j].x == 0);
        if (is_upright && fabs(creal(deviation)) > LINK_ERROR * size_of(deviation)) return 0;
        s->deviation[k] = is_upright ? number_of(0, cimag(deviation)) : deviation;
    }
    return 1;
}

/* Re(z_k - z_j) with its true sign, or NaN. */
static double real_gap(const Solution *s, int k, int j) {
    if (s->z[k].y < 0) k = s->conjugate[k];
    if (s->z[j].y < 0) j = s->conjugate[j];
    if (k == j || (s->z[k].x == 0 && s->z[j].x == 0)) return 0;
    double value = creal(apart(s->z[k], s->z[j], 0));
    if (fabs(value) > 1e-9) return value;
    double sum = 0, sizes = 0;
    for (int root = k < j ? k : j; s->below[root] != NONE; root = s->below[root]) {
        sum += creal(s->deviation[root]), sizes += size_of(s->deviation[root]);
        if (s->below[root] == (k < j ? j : k)) return fabs(sum) > LINK_ERROR * sizes ? (k < j ? sum : -sum) : NAN;
    }
    return fabs(value) > 4 * s->error ? value : NAN;
}

/* Add `times` Re Arctan((x + iy) / h) / pi to `mean`, given y - h and y + h. On the imaginary
   axis that is 0, and the cuts add halves to `cuts`. */
static void add_arctan(double times, double x, double y_minus, double y_plus, double h, double *mean, int *cuts) {
    if (x == 0) *cuts += (int)times * on_cut(y_minus, y_plus);
    else *mean += times * atan2(2 * x * h, -y_minus * y_plus - x * x) / (2 * M_PI);
}

/* Levels that do not scatter off each other often have the same roots, and nothing rests on their order. */
static double order_gap(const Solution *s, const Levels *levels, int k, int j) {
    double value = real_gap(s, k, j);
    return isnan(value) && abs(levels->level[k] - levels->level[j]) > 1 ? 0 : value;
}

static int set_order(const Solution *s, const Levels *levels, int16_t *order) {
    int count = s->count, sorted[MAX_IN_ALL], rank[MAX_IN_ALL], zero = 0;
    for (int k = 0; k < count; k++) {
        int j = k;
        for (; j > 0 && order_gap(s, levels, sorted[j - 1], k) > 0; j--) sorted[j] = sorted[j - 1];
        sorted[j] = k;
    }
    for (int k = 0; k < count; k++) {
        double step = k ? order_gap(s, levels, sorted[k], sorted[k - 1]) : 1;
        if (!(step >= 0)) return 0;
        rank[k] = (k ? rank[k - 1] : 0) + (step > 0);
    }
    int last_negative = 0;
    for (int k = 0; k < count; k++) {
        if (s->z[sorted[k]].x < 0) last_negative = rank[k];
        if (s->z[sorted[k]].x <= 0) zero = rank[k];
    }
    for (int k = 0; k < count; k++)
        order[sorted[k]] = s->z[sorted[k]].x < 0 ? rank[k] - last_negative - 1 : rank[k] - zero;
    return 1;
}

int decide_operator(const Levels *levels, double *high, double *low, double error, Phases phases) {
    Solution solution, *s = &solution;
    double mean[MAX_IN_ALL];
    int count = levels->count, cuts[MAX_IN_ALL], factors[MAX_IN_ALL];
    s->count = count, s->error = error;
    if (!(error < MAX_ERROR)) return 0;
    for (int first = 0, end = 0; first < count; first = end) {
        while (end < count && levels->level[end] == levels->level[first]) end++;
        if (!tidy_level(s, high, low, first, end)) return 0;
    }
    if (!find_tiny_factors(s, levels, phases.singular) || !find_deviations(s, levels, phases.singular) ||
        !set_order(s, levels, phases.order))
        return 0;
    for (int k = 0; k < count; k++) {
        mean[k] = -levels->twist[levels->level[k]] / (2 * M_PI), cuts[k] = factors[k] = 0;
        EACH_KIND(sites, levels, k) {
            double h = 0.5 * sites->columns;
            number below = from_sites(s->z[k], sites, -h), above = from_sites(s->z[k], sites, h);
            if (sites->place && fabs(creal(below)) <= 4 * error) return 0;
            add_arctan(sites->count, creal(below), cimag(below), cimag(above), h, &mean[k], &cuts[k]);
            factors[k] += sites->count;
        }
        for (int j = 0; j < k; j++) {
            double h = reach(levels, k, j), angle = 0;
            int cut = 0;
            if (!h) continue;
            double x = real_gap(s, k, j);
            if (isnan(x)) return 0;
            add_arctan(h == 1 ? -1 : 1, x, cimag(gap(s, k, j, -h)), cimag(gap(s, k, j, h)), h, &angle, &cut);
            mean[k] += angle, mean[j] -= angle;
            cuts[k] += cut, cuts[j] -= cut;
            factors[k]++, factors[j]++;
        }
    }
    for (int k = 0; k < count; k++) {
        if (!store_quantum_number(phases, k, phases.singular[k], mean[k], cuts[k], factors[k])) return 0;
        store_root(high, low, k, s->z[k]);
    }
    return 1;
}
