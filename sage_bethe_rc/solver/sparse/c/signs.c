/* Bethe's quantum numbers and the order of the real parts; see roots/phases.py.

   Both depend on the directions of deviations that are far below the error of the roots, and on
   a long chain below the least double. The equations give their logarithms. */
#include "sharp.h"

#define TIGHT 1e-8      /* smaller deviations come from the equations */
#define TINY 1e-100     /* stands in for the size of a gap of which only the direction counts */
#define J_ERROR 1e-4

typedef struct {
    const Sharp *sharp;
    int conjugate[MAX_ROOTS];
    int below[MAX_ROOTS]; /* along tight rungs only */
    double rung_error;    /* relative, of their deviations */
} Solution;

/* The one root that cannot be told from z. */
static int root_at(const Sharp *sharp, dd z) {
    int found = NONE;
    for (int j = 0; j < sharp->roots.count; j++) {
        double distance = size_of(rounded(shifted_gap(sharp->z[j], z, 0)));
        if (distance > 1e6 * sharp->error) continue;
        if (found != NONE || distance > 4 * sharp->error) return NONE;
        found = j;
    }
    return found;
}

/* Make conjugates exact, and put on an axis the roots that a symmetry holds there. */
static int make_exact(Sharp *sharp, int is_symmetric, int *conjugate) {
    dd *z = sharp->z;
    for (int k = 0; k < sharp->roots.count; k++) {
        int opposite = is_symmetric ? root_at(sharp, dd_neg(z[k])) : NONE;
        conjugate[k] = root_at(sharp, conjugate_of(z[k]));
        if (conjugate[k] == NONE || (is_symmetric && opposite == NONE)) return 0;
        if (conjugate[k] == k) z[k].hi[1] = z[k].lo[1] = 0;
        if (conjugate[k] == opposite) z[k].hi[0] = z[k].lo[0] = 0;
        else if (fabs(z[k].hi[0]) <= 4 * sharp->error) return 0;
    }
    for (int k = 0; k < sharp->roots.count; k++) {
        if (z[k].hi[1] < 0) z[k] = conjugate_of(z[conjugate[k]]);
        sharp->roots.z[k] = rounded(z[k]);
    }
    return 1;
}

/* z_k - z_j + i * shift; across a tight rung, only its direction. */
static number gap(const Solution *s, int k, int j, double shift) {
    const number *logs = s->sharp->linear.log_deviation;
    if (shift < 0 && s->below[k] == j) return TINY * cexp(I * cimag(logs[k]));
    if (shift > 0 && s->below[j] == k) return -TINY * cexp(I * cimag(logs[j]));
    return rounded(shifted_gap(s->sharp->z[k], s->sharp->z[j], shift));
}

/* The sign of Re(z_k - z_j) if tight rungs lead from k down to j, or NaN if it is in doubt.
   If none do, 0. */
static double sign_along_rungs(const Solution *s, int k, int j) {
    const number *logs = s->sharp->linear.log_deviation;
    double largest = -INFINITY, sum = 0;
    for (int upper = k; upper != j; upper = s->below[upper]) {
        if (s->below[upper] == NONE) return 0;
        largest = larger(largest, creal(logs[upper]));
    }
    for (int upper = k; upper != j; upper = s->below[upper]) sum += creal(cexp(logs[upper] - largest));
    return fabs(sum) > s->sharp->roots.count * s->rung_error ? copysign(1, sum) : NAN;
}

/* The sign of Re(z_k - z_j), or NaN. */
static double real_sign(const Solution *s, int k, int j) {
    const number *z = s->sharp->roots.z;
    if (j == s->conjugate[k] || (creal(z[k]) == 0 && creal(z[j]) == 0)) return 0;
    if (cimag(z[k]) < 0) k = s->conjugate[k];
    if (cimag(z[j]) < 0) j = s->conjugate[j];
    double linked = sign_along_rungs(s, k, j) - sign_along_rungs(s, j, k), x = creal(gap(s, k, j, 0));
    if (linked != 0) return linked;
    return fabs(x) > 4 * s->sharp->error ? copysign(1, x) : NAN;
}

/* Add `weight` times Re Arctan(z) / pi, given z - i, z + i and the sign of Re z. On the imaginary
   axis the mean is 0, and what the paper's cuts add is counted apart, in halves. */
static void add_arctan(double sign, number minus, number plus, int weight, double *mean, int32_t *cuts) {
    if (sign == 0) {
        *cuts += weight * ((cimag(minus) > 0) - (cimag(plus) < 0));
        return;
    }
    double angle = atan2(fabs(creal(minus)), -cimag(minus)) + atan2(fabs(creal(plus)), cimag(plus));
    *mean += weight * sign * angle / (2 * M_PI);
}

int decide_signs(Sharp *sharp, int is_symmetric, Line line) {
    Solution solution = {.sharp = sharp};
    const Solution *s = &solution;
    const number *z = sharp->roots.z;
    int count = sharp->roots.count;
    double mean[MAX_ROOTS] = {0};
    if (!make_exact(sharp, is_symmetric, solution.conjugate)) return 0;
    for (int k = 0; k < count; k++) {
        int lower = sharp->ladders.below[k];
        int is_tight = lower != NONE && size_of(z[k] - z[lower] - I) < TIGHT;
        /* The logarithms were found in doubles, from the rounded roots. */
        double rounding = 0x1p-49 * (1 + size_of(z[k])) + sharp->error;
        if (is_tight) solution.rung_error = larger(solution.rung_error, sharp->sensitivity * rounding);
        solution.below[k] = is_tight ? lower : NONE;
        line.order[k] = (creal(z[k]) > 0) - (creal(z[k]) < 0);
        line.twice_j[k] = 0;
        add_arctan(line.order[k], z[k] - 0.5 * I, z[k] + 0.5 * I, sharp->length, &mean[k], &line.twice_j[k]);
    }
    for (int k = 0; k < count; k++)
        for (int j = 0; j < count; j++) {
            if (j == k) continue;
            double sign = real_sign(s, k, j);
            if (isnan(sign)) return 0;
            add_arctan(sign, gap(s, k, j, -1), gap(s, k, j, 1), -1, &mean[k], &line.twice_j[k]);
            /* A root counts those between it and the axis, a pair of conjugates as one. */
            if (sign * creal(z[k]) > 0 && sign * creal(z[j]) > 0 && cimag(z[j]) >= 0) line.order[k] += sign;
        }
    if (!(solution.rung_error < J_ERROR / 10)) return 0;
    for (int k = 0; k < count; k++) {
        double quarters = rint(4 * mean[k]);
        if (!(fabs(4 * mean[k] - quarters) < J_ERROR)) return 0;
        line.mean_quarters[k] = (int32_t)quarters;
        line.singular[k] = k >= sharp->roots.moving;
        line.twice_j[k] = line.singular[k] ? 0 : line.twice_j[k] + line.mean_quarters[k] / 2;
        int is_allowed = line.mean_quarters[k] % 2 == 0 && (line.twice_j[k] + sharp->length + count) % 2;
        if (!line.singular[k] && !is_allowed) return 0;
    }
    return 1;
}
