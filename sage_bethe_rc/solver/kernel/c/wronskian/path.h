/* Template: the path of W(Q, P) / 2 = (1 - t) start + t end, for tracker.h. */
#include "jacobian.h"
#include "linear.h"

#define T(name) R(wronskian_##name)
#define ORDER 12

static const Converged T(converged) = {.first = 1e-17, .later = 1e-10, .polished = 1e-24};

typedef struct {
    Shape shape;
    int size;
    R(LU) lu;
    vec t;
    dd x[MAX_SIZE], base[MAX_SIZE];
    real correction[MAX_SIZE], series[ORDER][MAX_SIZE + BLOCK];
    R(Shifted) shifted_series[ORDER];
    double flops;
} T(Tracker);

/* The size of a change of the point: of Q relative to Q, and of P relative to P. */
static vec T(relative_size)(const T(Tracker) *tracker, const real *change) {
    vec changes[2] = {{0}}, sizes[2] = {{0}};
    for (int c = 0; c < tracker->shape.size; c++) {
        int in_p = c >= tracker->shape.nq;
        changes[in_p] += vec_abs(R(rounded)(change[c]));
        sizes[in_p] += vec_abs(tracker->x[c].hi);
    }
    return changes[0] / sizes[0] + changes[1] / sizes[1];
}

static vec T(solve_for_correction)(T(Tracker) *tracker, const dd *residual) {
    for (int c = 0; c < tracker->shape.size; c++) tracker->correction[c] = R(narrowed)(residual[c]);
    R(solve)(&tracker->lu, tracker->correction);
    tracker->flops += solve_flops(&tracker->shape);
    return T(relative_size)(tracker, tracker->correction);
}

INLINE void T(set_time)(T(Tracker) *tracker, vec t) { tracker->t = t; }

static vec T(newton_step)(T(Tracker) *tracker) {
    const Shape *shape = &tracker->shape;
    dd_Shifted shifted;
    dd residual[MAX_SIZE + BLOCK];
    real x[MAX_SIZE];
    vec weights[MAX_SIZE];
    R(Shifted) point;
    residual_at(shape, tracker->x, tracker->t, shifted, residual);
    for (int c = 0; c < shape->size; c++) {
        x[c] = R(narrowed)(tracker->x[c]);
        point[c].re = R(narrowed)(shifted[c].re);
        point[c].im = R(narrowed)(shifted[c].im);
    }
    R(jacobian)(shape, x, point, tracker->lu.matrix);
    set_weights(shape, tracker->x, weights);
    R(factor)(&tracker->lu, weights);
    tracker->flops += DD_COST * wronskian_flops(shape, 1) + factor_flops(shape);
    return T(solve_for_correction)(tracker, residual);
}

/* W is bilinear, so each order costs one solve with the same LU. */
static vec T(expand)(T(Tracker) *tracker, double tolerance) {
    const Shape *shape = &tracker->shape;
    for (int k = 0; k < ORDER; k++) {
        real *term = tracker->series[k];
        if (k) {
            R(shift)(shape, tracker->series[k - 1], tracker->shifted_series[k - 1]);
            R(minus_wronskians)(shape, tracker->shifted_series, k, term);
            tracker->flops += wronskian_flops(shape, k);
        } else {
            for (int c = 0; c < shape->size; c++) term[c] = R(from)(splat(0));
            for (int m = shape->lowest; m < shape->equations; m++)
                term[m] = R(add)(R(of_parts)(shape->leg->end + 3 * m), R(neg)(R(of_parts)(shape->leg->start + 3 * m)));
        }
        R(solve)(&tracker->lu, term);
        tracker->flops += solve_flops(shape);
    }
    return step_within(tolerance, ORDER, T(relative_size)(tracker, tracker->series[ORDER - 1]),
                       T(relative_size)(tracker, tracker->series[ORDER - 2]));
}

static void T(predict)(T(Tracker) *tracker, vec step, mask lanes) {
    for (int c = 0; c < tracker->shape.size; c++) {
        real sum = tracker->series[ORDER - 1][c];
        for (int k = ORDER - 2; k >= 0; k--) sum = R(scale_add)(step, sum, tracker->series[k][c]);
        dd moved = dd_scale_add(step, R(widened)(sum), tracker->base[c]);
        tracker->x[c] = dd_select(lanes, moved, tracker->x[c]);
    }
}

static vec T(polishing_step)(T(Tracker) *tracker, int round) {
    dd residual[MAX_SIZE];
    fine_residual_at_end(&tracker->shape, tracker->x, residual);
    tracker->flops += TD_COST * wronskian_flops(&tracker->shape, 1);
    return T(solve_for_correction)(tracker, residual);
}

#include "../tracker.h"

static int T(track)(const Wronskian *leg, const Paths *paths, double *flops) {
    T(Tracker) *tracker;
    if (posix_memalign((void **)&tracker, sizeof(vec), sizeof *tracker)) return -1;
    set_shape(&tracker->shape, leg);
    int nq = tracker->shape.nq, size = tracker->size = tracker->lu.size = tracker->shape.size;
    size_t count = paths->count;
    tracker->flops = 0;
    for (size_t first = 0; first < count; first += LANES) {
        dd *x = tracker->x;
        for (int c = 0; c < size; c++) x[c] = load_dd(paths->high, paths->low, first, count, size, c);
        fix_gauge(&tracker->shape, x);
        mask arrived = T(follow)(tracker, paths->tolerance, paths->max_steps);
        if (paths->noise) {
            /* The last Jacobian depends on how long the other lanes took, so take a new one. */
            T(set_time)(tracker, splat(1));
            T(newton_step)(tracker);
            T(apply_correction)(tracker, arrived);
            T(polish)(tracker, arrived, INFINITY);
            for (int a = 0; a < nq; a++)
                store_column(paths->noise, first, count, nq, a, R(rounded)(tracker->correction[a]));
        }
        store_ends(&tracker->shape, paths, first, x, arrived);
    }
    *flops = LANES * tracker->flops;
    free(tracker);
    return 0;
}

#undef ORDER
#undef T
