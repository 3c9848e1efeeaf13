/* What the correctors and the predictors of all paths share. */

#define MAX_HALVINGS 6
#define MAX_NEWTON 7
#define MAX_POLISH 10
#define TRUSTED 1e-3 /* relative to the point; a larger correction may lead to another path */
#define CONTRACTION 0.2
#define RIDGE 1e-13 /* in fitting a Pade denominator: late terms of a series are nearly parallel */

/* Sizes of corrections, relative to the point, at which Newton's method stops. The first has no
   second look at a Jacobian that may be ill-conditioned. */
typedef struct { double first, later, polished; } Converged;

/* The step at which the last two terms of a series, of these sizes, are at most `tolerance`. */
INLINE vec step_within(double tolerance, int order, vec last_size, vec size_before) {
    vec last = tolerance / last_size, before = tolerance / size_before, step;
    for (int lane = 0; lane < LANES; lane++)
        step[lane] = fmin(pow(last[lane], 1.0 / order), pow(before[lane], 1.0 / (order - 1)));
    return step;
}

/* The powers of the step up to `order`, and the partial sums of the Pade denominator `d` there. */
INLINE void sum_denominator(const vec *d, int poles, int order, vec step, vec *powers, vec *partial) {
    powers[0] = partial[0] = splat(1);
    for (int k = 1; k <= order; k++) {
        powers[k] = powers[k - 1] * step;
        partial[k] = k <= poles ? vec_mul_add(d[k], powers[k], partial[k - 1]) : partial[k - 1];
    }
}
