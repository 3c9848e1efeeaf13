/* Bethe's quantum numbers and the order of the real parts, at the end of a path.

   Both depend on the directions of deviations that are far below the error of the roots, and on
   a long chain below the least double. The equations give their logarithms. */
#include "../phases.h"
#include "polish.h"

#define TIGHT 1e-8      /* smaller deviations come from the equations */
#define TINY 1e-100     /* stands in for the size of a gap of which only the direction counts */

typedef struct {
    const End *end;
    int conjugate[MAX_ROOTS];
    int below[MAX_ROOTS]; /* along tight rungs only */
    double rung_error;    /* relative, of their deviations */
} Solution;

/* The one root that cannot be told from z. */
static int root_at(const End *end, dd z) {
    int found = NONE;
    for (int j = 0; j < end->roots.count; j++) {
        double distance = size_of(rounded(shifted_gap(end->z[j], z, 0)));
        if (distance > 1e6 * end->error) continue;
        if (found != NONE || distance > 4 * end->error) return NONE;
        found = j;
    }
    return found;
}

/* Make conjugates exact, and put on an axis the roots that a symmetry holds there. */
static int make_exact(End *end, int is_symmetric, int *conjugate) {
    dd *z = end->z;
    for (int k = 0; k < end->roots.count; k++) {
        int opposite = is_symmetric ? root_at(end, dd_neg(z[k])) : NONE;
        conjugate[k] = root_at(end, conjugate_of(z[k]));
        if (conjugate[k] == NONE || (is_symmetric && opposite == NONE)) return 0;
        if (conjugate[k] == k) z[k].hi[1] = z[k].lo[1] = 0;
        if (conjugate[k] == opposite) z[k].hi[0] = z[k].lo[0] = 0;
        else if (fabs(z[k].hi[0]) <= 4 * end->error) return 0;
    }
    for (int k = 0; k < end->roots.count; k++) {
        if (z[k].hi[1] < 0) z[k] = conjugate_of(z[conjugate[k]]);
        end->roots.z[k] = rounded(z[k]);
    }
    return 1;
}

/* z_k - z_j + i * shift; across a tight rung, only its direction. */
static number gap(const Solution *s, int k, int j, double shift) {
    const number *logs = s->end->linear.log_deviation;
    if (shift < 0 && s->below[k] == j) return TINY * cexp(I * cimag(logs[k]));
    if (shift > 0 && s->below[j] == k) return -TINY * cexp(I * cimag(logs[j]));
    return rounded(shifted_gap(s->end->z[k], s->end->z[j], shift));
}

/* The sign of Re(z_k - z_j) if tight rungs lead from k down to j, or NaN if it is in doubt.
   If none do, 0. */
static double sign_along_rungs(const Solution *s, int k, int j) {
    const number *logs = s->end->linear.log_deviation;
    double largest = -INFINITY, sum = 0;
    for (int upper = k; upper != j; upper = s->below[upper]) {
        if (s->below[upper] == NONE) return 0;
        largest = larger(largest, creal(logs[upper]));
    }
    for (int upper = k; upper != j; upper = s->below[upper]) sum += creal(cexp(logs[upper] - largest));
    return fabs(sum) > s->end->roots.count * s->rung_error ? copysign(1, sum) : NAN;
}

/* The sign of Re(z_k - z_j), or NaN. */
static double real_sign(const Solution *s, int k, int j) {
    const number *z = s->end->roots.z;
    if (j == s->conjugate[k] || (creal(z[k]) == 0 && creal(z[j]) == 0)) return 0;
    if (cimag(z[k]) < 0) k = s->conjugate[k];
    if (cimag(z[j]) < 0) j = s->conjugate[j];
    double linked = sign_along_rungs(s, k, j) - sign_along_rungs(s, j, k), x = creal(gap(s, k, j, 0));
    if (linked != 0) return linked;
    return fabs(x) > 4 * s->end->error ? copysign(1, x) : NAN;
}

/* Add `weight` times Re Arctan(z) / pi, given z - i, z + i and the sign of Re z. On the imaginary
   axis the mean is 0, and what the paper's cuts add is counted apart, in halves. */
static void add_arctan(double sign, number minus, number plus, int weight, double *mean, int *cuts) {
    if (sign == 0) {
        *cuts += weight * on_cut(cimag(minus), cimag(plus));
        return;
    }
    double angle = atan2(fabs(creal(minus)), -cimag(minus)) + atan2(fabs(creal(plus)), cimag(plus));
    *mean += weight * sign * angle / (2 * M_PI);
}

int decide_end(End *end, int is_symmetric, Phases phases) {
    Solution solution = {.end = end};
    const Solution *s = &solution;
    const number *z = end->roots.z;
    int count = end->roots.count, cuts[MAX_ROOTS] = {0};
    double mean[MAX_ROOTS] = {0};
    if (!make_exact(end, is_symmetric, solution.conjugate)) return 0;
    for (int k = 0; k < count; k++) {
        int lower = end->ladders.below[k];
        int is_tight = lower != NONE && size_of(z[k] - z[lower] - I) < TIGHT;
        /* The logarithms were found in doubles, from the rounded roots. */
        double rounding = 0x1p-49 * (1 + size_of(z[k])) + end->error;
        if (is_tight) solution.rung_error = larger(solution.rung_error, end->sensitivity * rounding);
        solution.below[k] = is_tight ? lower : NONE;
        phases.order[k] = (creal(z[k]) > 0) - (creal(z[k]) < 0);
        add_arctan(phases.order[k], z[k] - 0.5 * I, z[k] + 0.5 * I, end->length, &mean[k], &cuts[k]);
    }
    for (int k = 0; k < count; k++)
        for (int j = 0; j < count; j++) {
            if (j == k) continue;
            double sign = real_sign(s, k, j);
            if (isnan(sign)) return 0;
            add_arctan(sign, gap(s, k, j, -1), gap(s, k, j, 1), -1, &mean[k], &cuts[k]);
            /* A root counts those between it and the axis, a pair of conjugates as one. */
            if (sign * creal(z[k]) > 0 && sign * creal(z[j]) > 0 && cimag(z[j]) >= 0) phases.order[k] += sign;
        }
    if (!(solution.rung_error < J_ERROR / 10)) return 0;
    for (int k = 0; k < count; k++)
        if (!store_quantum_number(phases, k, k >= end->roots.moving, mean[k], cuts[k], end->length + count - 1))
            return 0;
    return 1;
}
