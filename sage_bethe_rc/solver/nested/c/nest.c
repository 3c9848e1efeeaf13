/* Bethe's quantum numbers at every level and the order of the real parts, from the roots alone.

   In a string the deviation z_k - z_j - i can be far below the error of the roots. Such a link
   takes its deviation from the Bethe equation of the upper root, from the top down. */
#include <complex.h>

#include "nested.h"

#define MAX_ERROR 1e-18
#define RESOLVED 1e7     /* a factor this many errors from zero is known well enough */
#define LINK_ERROR 1e-5  /* relative, of a product of such factors */
#define SMALLEST_LINK 1e-250
#define J_ERROR 1e-4
#define NONE (-1)

typedef struct { double x, y, x_low, y_low; } Root;

typedef struct {
    const Nest *nest;
    Root z[MAX_ROOTS];
    int conjugate[MAX_ROOTS], below[MAX_ROOTS], above[MAX_ROOTS];
    double complex deviation[MAX_ROOTS]; /* z_k - z_below - i */
} Tidy;

static const Root ORIGIN;

/* glibc has CMPLX only for GCC; a complex number is laid out as its two parts. */
static double complex complex_of(double x, double y) {
    return (union { double parts[2]; double complex z; }){{x, y}}.z;
}

static double size_of(double complex z) { return fabs(creal(z)) + fabs(cimag(z)); }
static Root mirrored(Root z) { return (Root){z.x, -z.y, z.x_low, -z.y_low}; }

/* a - b + i * shift, rounded only after the cancellation. */
static double complex apart(Root a, Root b, double shift) {
    double sum = a.y - b.y, from_b = sum - a.y;
    double lost = (a.y - (sum - from_b)) - (b.y + from_b) + (a.y_low - b.y_low);
    return complex_of((a.x - b.x) + (a.x_low - b.x_low), (sum + shift) + lost);
}

/* Whether the root was divided out of Q as a multiple of i/2. */
static int is_exact(Root z) { return z.x == 0 && z.y_low == 0 && 2 * z.y == rint(2 * z.y); }

/* Make real roots real, imaginary ones imaginary and conjugates conjugate, in one level. */
static int tidy_level(Tidy *s, int first, int end) {
    const Nest *nest = s->nest;
    Root found[MAX_MAGNONS], upper[MAX_MAGNONS];
    int count = end - first, kept = 0, complex_count = 0;
    for (int k = 0; k < count; k++) {
        int place = 2 * (first + k);
        Root z = {nest->high[place], nest->high[place + 1], nest->low[place], nest->low[place + 1]};
        if (fabs(z.x) <= nest->error) z.x = z.x_low = 0;
        if (fabs(z.y) <= nest->error) z.y = z.y_low = 0;
        found[k] = z;
    }
    for (int k = 0; k < count; k++) {
        if (found[k].y < 0) continue;
        int j = 0;
        while (j < count && size_of(apart(found[j], mirrored(found[k]), 0)) > 4 * nest->error) j++;
        if (j == count) return 0;
        for (j = kept++; j > 0 && (upper[j - 1].y < found[k].y || (upper[j - 1].y == found[k].y && upper[j - 1].x > found[k].x)); j--)
            upper[j] = upper[j - 1];
        upper[j] = found[k];
        complex_count += found[k].y > 0;
    }
    if (kept + complex_count != count) return 0;
    for (int k = 0; k < kept; k++) {
        int image = k < complex_count ? end - 1 - k : first + k;
        s->z[image] = mirrored(upper[k]), s->z[first + k] = upper[k];
        s->conjugate[image] = first + k, s->conjugate[first + k] = image;
    }
    return 1;
}

/* Where the factor of roots k and j has its zero: 1 within a level, 1/2 between neighbours. */
static double reach(const Tidy *s, int k, int j) {
    int step = abs(s->nest->level[k] - s->nest->level[j]);
    return k == j || step > 1 ? 0 : step ? 0.5 : 1;
}

static double complex factor(const Tidy *s, int k, int j, double shift) {
    if (shift < 0 && s->below[k] == j) return s->deviation[k];
    if (shift > 0 && s->above[k] == j) return -s->deviation[j];
    return apart(s->z[k], s->z[j], shift);
}

/* Sort the tiny factors into exact zeros, which make their roots singular, and links. */
static int find_tiny_factors(Tidy *s, uint8_t *singular) {
    const Nest *nest = s->nest;
    double tiny = RESOLVED * nest->error;
    for (int k = 0; k < nest->count; k++) s->below[k] = s->above[k] = NONE, singular[k] = 0;
    for (int k = 0; k < nest->count; k++) {
        for (int kind = 0; kind < nest->kinds && nest->level[k] == 1; kind++) {
            if (size_of(apart(s->z[k], ORIGIN, -0.5 * nest->boxes[kind])) > tiny) continue;
            if (!is_exact(s->z[k])) return 0;
            singular[k] = singular[s->conjugate[k]] = 1;
        }
        for (int j = 0; j < nest->count; j++) {
            if (fabs(s->z[k].x - s->z[j].x) > 1e-9) continue;
            double width = reach(s, k, j);
            if (!width || size_of(apart(s->z[k], s->z[j], -width)) > tiny) continue;
            if (is_exact(s->z[k]) && is_exact(s->z[j])) singular[k] = singular[j] = 1;
            else if (width != 1 || s->below[k] != NONE || s->above[j] != NONE) return 0;
            else s->below[k] = j, s->above[j] = k;
        }
    }
    return 1;
}

static double complex deviation_by_equation(const Tidy *s, int k) {
    const Nest *nest = s->nest;
    double complex product = 1, divisor = 1;
    for (int kind = 0; kind < nest->kinds && nest->level[k] == 1; kind++) {
        double spin = 0.5 * nest->boxes[kind];
        double complex ratio = apart(s->z[k], ORIGIN, -spin) / apart(s->z[k], ORIGIN, spin);
        for (int site = 0; site < nest->sites[kind]; site++) product *= ratio;
    }
    for (int j = 0; j < nest->count; j++) {
        double width = reach(s, k, j), shift = width == 1 ? 1 : -width;
        if (width) product *= factor(s, k, j, shift);
        if (width && j != s->below[k]) divisor *= factor(s, k, j, -shift);
    }
    return size_of(product) > SMALLEST_LINK ? product / divisor : NAN;
}

static int resolve_links(Tidy *s, const uint8_t *singular) {
    for (int k = 0; k < s->nest->count; k++) {
        int j = s->below[k];
        if (j == NONE) continue;
        if (s->conjugate[j] < k) {
            s->deviation[k] = -conj(s->deviation[s->conjugate[j]]);
            continue;
        }
        if (singular[k]) return 0;
        double complex deviation = deviation_by_equation(s, k);
        double doubt = 4 * s->nest->error + LINK_ERROR * size_of(deviation);
        if (!(size_of(deviation - apart(s->z[k], s->z[j], -1)) <= doubt)) return 0;
        int is_upright = s->conjugate[k] == j || (s->z[k].x == 0 && s->z[j].x == 0);
        if (is_upright && fabs(creal(deviation)) > LINK_ERROR * size_of(deviation)) return 0;
        s->deviation[k] = is_upright ? complex_of(0, cimag(deviation)) : deviation;
    }
    return 1;
}

/* Re(z_k - z_j) with its true sign, or NaN. */
static double sideways(const Tidy *s, int k, int j) {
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
    return fabs(value) > 4 * s->nest->error ? value : NAN;
}

/* Add `times` Re Arctan((x + iy) / h) / pi to `mean`, given y - h and y + h. On the imaginary
   axis that is 0, and the cuts add halves to `cuts`. */
static void add_arctan(double times, double x, double y_minus, double y_plus, double h, double *mean, int *cuts) {
    if (x == 0) *cuts += (int)times * ((y_minus > 0) - (y_plus < 0));
    else *mean += times * atan2(2 * x * h, -y_minus * y_plus - x * x) / (2 * M_PI);
}

static int set_order(const Tidy *s, int16_t *order) {
    int count = s->nest->count, sorted[MAX_ROOTS], rank[MAX_ROOTS], zero = 0;
    for (int k = 0; k < count; k++) {
        int j = k;
        for (; j > 0 && sideways(s, sorted[j - 1], k) > 0; j--) sorted[j] = sorted[j - 1];
        sorted[j] = k;
    }
    for (int k = 0; k < count; k++) {
        double step = k ? sideways(s, sorted[k], sorted[k - 1]) : 1;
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

int decide_nest(Nest *nest, uint8_t *singular, int32_t *twice_j, int32_t *mean_quarters, int16_t *order) {
    Tidy tidy, *s = &tidy;
    double mean[MAX_ROOTS];
    int count = nest->count, cuts[MAX_ROOTS], factors[MAX_ROOTS];
    s->nest = nest;
    if (!(nest->error < MAX_ERROR)) return 0;
    for (int first = 0, end = 0; first < count; first = end) {
        while (end < count && nest->level[end] == nest->level[first]) end++;
        if (!tidy_level(s, first, end)) return 0;
    }
    if (!find_tiny_factors(s, singular) || !resolve_links(s, singular) || !set_order(s, order)) return 0;
    for (int k = 0; k < count; k++) {
        mean[k] = cuts[k] = factors[k] = 0;
        for (int kind = 0; kind < nest->kinds && nest->level[k] == 1; kind++) {
            double h = 0.5 * nest->boxes[kind];
            add_arctan(nest->sites[kind], s->z[k].x, cimag(apart(s->z[k], ORIGIN, -h)),
                       cimag(apart(s->z[k], ORIGIN, h)), h, &mean[k], &cuts[k]);
            factors[k] += nest->sites[kind];
        }
        for (int j = 0; j < k; j++) {
            double h = reach(s, k, j), angle = 0;
            int cut = 0;
            if (!h) continue;
            double x = sideways(s, k, j);
            if (isnan(x)) return 0;
            add_arctan(h == 1 ? -1 : 1, x, cimag(factor(s, k, j, -h)), cimag(factor(s, k, j, h)), h, &angle, &cut);
            mean[k] += angle, mean[j] -= angle;
            cuts[k] += cut, cuts[j] -= cut;
            factors[k]++, factors[j]++;
        }
    }
    for (int k = 0; k < count; k++) {
        double quarters = rint(4 * mean[k]);
        if (!(fabs(4 * mean[k] - quarters) < J_ERROR)) return 0;
        mean_quarters[k] = (int32_t)quarters;
        twice_j[k] = singular[k] ? 0 : cuts[k] + mean_quarters[k] / 2;
        if (!singular[k] && (mean_quarters[k] % 2 || (twice_j[k] + factors[k]) % 2)) return 0;
        nest->high[2 * k] = s->z[k].x, nest->high[2 * k + 1] = s->z[k].y;
        nest->low[2 * k] = s->z[k].x_low, nest->low[2 * k + 1] = s->z[k].y_low;
    }
    return 1;
}
