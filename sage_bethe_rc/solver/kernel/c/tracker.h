/* Template: follow W(Q, P) = u^(n-1) (1 - t - t u) from t = 0 to 1, LANES paths in step.
   The point and the residual are double-doubles; the Jacobian and the Taylor series are `real`.
   A lane that waits for the others is frozen, so that no path depends on its neighbours. */

#ifndef TRACKER_SHARED
#define TRACKER_SHARED
#define ORDER 12
#define MAX_HALVINGS 6
#define MAX_NEWTON 7
#define MAX_POLISH 10
/* Sizes of Newton's corrections, relative to the point. */
#define TRUSTED 1e-3 /* a larger one may lead to another path */
#define CONVERGED 1e-10
#define CONVERGED_AT_ONCE 1e-17 /* without a second look at an ill-conditioned Jacobian */
#define POLISHED 1e-24
#define CONTRACTION 0.2
#endif

typedef struct {
    Shape shape;
    R(LU) lu;
    dd x[MAX_SIZE], base[MAX_SIZE];
    real correction[MAX_SIZE], series[ORDER][MAX_SIZE + BLOCK];
    R(Shifted) shifted_series[ORDER];
    double flops;
} R(Tracker);

/* The size of a change of the point: of Q relative to Q, and of P relative to P. */
static vec R(relative_size)(const R(Tracker) *tracker, const real *change) {
    vec changes[2] = {{0}}, sizes[2] = {{0}};
    for (int c = 0; c < tracker->shape.size; c++) {
        int in_p = c >= tracker->shape.nq;
        changes[in_p] += vec_abs(R(rounded)(change[c]));
        sizes[in_p] += vec_abs(tracker->x[c].hi);
    }
    return changes[0] / sizes[0] + changes[1] / sizes[1];
}

static vec R(solve_for_correction)(R(Tracker) *tracker, const dd *residual) {
    for (int c = 0; c < tracker->shape.size; c++) tracker->correction[c] = R(narrowed)(residual[c]);
    R(solve)(&tracker->lu, tracker->correction);
    tracker->flops += solve_flops(&tracker->shape);
    return R(relative_size)(tracker, tracker->correction);
}

/* Factor the Jacobian, and compute Newton's correction at time t. */
static vec R(newton_step)(R(Tracker) *tracker, vec t) {
    const Shape *shape = &tracker->shape;
    dd_Shifted shifted;
    dd residual[MAX_SIZE + BLOCK];
    real x[MAX_SIZE];
    vec weights[MAX_SIZE];
    R(Shifted) point;
    residual_at(shape, tracker->x, t, shifted, residual);
    for (int c = 0; c < shape->size; c++) {
        x[c] = R(narrowed)(tracker->x[c]);
        point[c].re = R(narrowed)(shifted[c].re);
        point[c].im = R(narrowed)(shifted[c].im);
    }
    R(jacobian)(shape, x, point, tracker->lu.matrix);
    set_weights(shape, tracker->x, weights);
    R(factor)(&tracker->lu, weights);
    tracker->flops += DD_COST * wronskian_flops(shape, 1) + factor_flops(shape);
    return R(solve_for_correction)(tracker, residual);
}

static void R(apply_correction)(R(Tracker) *tracker, mask lanes) {
    for (int c = 0; c < tracker->shape.size; c++) {
        dd moved = dd_add(tracker->x[c], R(widened)(tracker->correction[c]));
        tracker->x[c] = dd_select(lanes, moved, tracker->x[c]);
    }
}

/* Return the lanes in which Newton's method converged. It leaves the factored Jacobian at the
   corrected point. The second correction is often the larger, so it need not contract. */
static mask R(correct)(R(Tracker) *tracker, vec t, mask lanes) {
    vec allowed = splat(TRUSTED);
    mask converged = {0};
    for (int round = 0; round < MAX_NEWTON && any(lanes); round++) {
        vec size = R(newton_step)(tracker, t);
        converged |= lanes & (size < (round ? CONVERGED : CONVERGED_AT_ONCE));
        lanes &= ~converged & (size < allowed);
        R(apply_correction)(tracker, lanes);
        if (round) allowed = CONTRACTION * size;
    }
    R(apply_correction)(tracker, converged);
    return converged;
}

/* Expand the path in t. W is bilinear, so each order costs one solve with the same LU.
   Return the step at which the last terms are `tolerance`. */
static vec R(expand)(R(Tracker) *tracker, double tolerance) {
    const Shape *shape = &tracker->shape;
    for (int k = 0; k < ORDER; k++) {
        real *term = tracker->series[k];
        if (k) {
            R(shift)(shape, tracker->series[k - 1], tracker->shifted_series[k - 1]);
            R(minus_wronskians)(shape, tracker->shifted_series, k, term);
            tracker->flops += wronskian_flops(shape, k);
        } else {
            for (int c = 0; c < shape->size; c++) term[c] = R(from)(splat(0));
            term[shape->equations - 2] = term[shape->equations - 1] = R(from)(splat(-0.5));
        }
        R(solve)(&tracker->lu, term);
        tracker->flops += solve_flops(shape);
    }
    vec last = tolerance / R(relative_size)(tracker, tracker->series[ORDER - 1]);
    vec before = tolerance / R(relative_size)(tracker, tracker->series[ORDER - 2]), step;
    for (int lane = 0; lane < LANES; lane++)
        step[lane] = fmin(pow(last[lane], 1.0 / ORDER), pow(before[lane], 1.0 / (ORDER - 1)));
    return step;
}

static void R(predict)(R(Tracker) *tracker, vec step, mask lanes) {
    for (int c = 0; c < tracker->shape.size; c++) {
        real sum = tracker->series[ORDER - 1][c];
        for (int k = ORDER - 2; k >= 0; k--) sum = R(scale_add)(step, sum, tracker->series[k][c]);
        dd moved = dd_scale_add(step, R(widened)(sum), tracker->base[c]);
        tracker->x[c] = dd_select(lanes, moved, tracker->x[c]);
    }
}

static mask R(follow)(R(Tracker) *tracker, double tolerance, int max_steps) {
    vec t = splat(0);
    mask alive = R(correct)(tracker, t, t == 0);
    for (int steps = 0; steps < max_steps && any(alive & (t < 1)); steps++) {
        mask moving = alive & (t < 1), landed = {0};
        vec step = R(expand)(tracker, tolerance), next = t;
        memcpy(tracker->base, tracker->x, tracker->shape.size * sizeof(dd));
        /* A retry repeats the lanes that had landed, since it overwrites their Jacobian. */
        for (int halvings = 0; halvings < MAX_HALVINGS && any(moving & ~landed); halvings++) {
            next = vec_select(moving, vec_min(splat(1), t + step), t);
            R(predict)(tracker, next - t, moving);
            landed = R(correct)(tracker, next, moving);
            step = vec_select(landed, step, 0.5 * (next - t));
        }
        alive &= ~moving | (landed & (next > t));
        t = next;
    }
    return alive & (t == 1);
}

/* Correct until only rounding noise is left, and leave the last correction as its measure. */
static void R(polish)(R(Tracker) *tracker, mask lanes) {
    vec previous = splat(INFINITY);
    /* The last Jacobian depends on how long the other lanes took, so take a new one. */
    R(newton_step)(tracker, splat(1));
    R(apply_correction)(tracker, lanes);
    for (int round = 0; round < MAX_POLISH && any(lanes); round++) {
        dd residual[MAX_SIZE];
        fine_residual_at_end(&tracker->shape, tracker->x, residual);
        tracker->flops += TD_COST * wronskian_flops(&tracker->shape, 1);
        vec size = R(solve_for_correction)(tracker, residual);
        lanes &= (size > POLISHED) & (size < 0.5 * previous);
        R(apply_correction)(tracker, lanes);
        previous = size;
    }
}

static int R(track)(const Paths *paths, double *flops) {
    R(Tracker) *tracker;
    if (posix_memalign((void **)&tracker, sizeof(vec), sizeof *tracker)) return -1;
    set_shape(&tracker->shape, paths->length, paths->magnons);
    int nq = tracker->shape.nq, size = tracker->lu.size = tracker->shape.size;
    size_t count = paths->count;
    tracker->flops = 0;
    for (size_t first = 0; first < count; first += LANES) {
        dd *x = tracker->x;
        for (int c = 0; c < size; c++) {
            x[c].hi = load_column(paths->high, first, count, size, c);
            x[c].lo = load_column(paths->low, first, count, size, c);
        }
        fix_gauge(&tracker->shape, x);
        mask arrived = R(follow)(tracker, paths->tolerance, paths->max_steps);
        if (paths->noise) {
            R(polish)(tracker, arrived);
            for (int a = 0; a < nq; a++)
                store_column(paths->noise, first, count, nq, a, R(rounded)(tracker->correction[a]));
        }
        store_ends(&tracker->shape, paths, first, x, arrived);
    }
    *flops = LANES * tracker->flops;
    free(tracker);
    return 0;
}
