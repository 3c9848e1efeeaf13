/* Follow W(Q, P) / 2 = STRETCH (1 - t) start + t end from t = 0 to 1, wholly in doubles.

   That is enough for all but a few paths of a chain of twenty sites; the others are given up
   early. A lane takes the next path as soon as it has finished one. A lane that waits keeps
   its point, so that no path depends on its neighbours. */

#define STRETCH 3.0     /* spreads the steps more evenly over t */
#define NEGLIGIBLE 1e-7 /* a correction after which the Jacobian need not be taken again */
#define MAX_CORRECTIONS 6
#define MAX_RETREATS 4
#define MAX_WAIT 3      /* corrections of other lanes, before those that are ready go on */

typedef struct {
    Sylvester system;
    Pade pade;
    vec_Shifted shifted[PADE_ORDER];
    vec x[MAX_SIZE], corrected[MAX_SIZE], base[MAX_SIZE]; /* base: where the last step began */
    vec t, base_t, step_limit, tries, retreats, steps;
    mask busy, orientation; /* the sign of the Jacobian's determinant at the start */
    size_t lines[LANES], next_line;
} Quick;

INLINE vec counted(vec count, mask lanes) { return count + vec_select(lanes, splat(1), splat(0)); }

/* Take the next path, in the gauge of fix_gauge. */
static void start_path(Quick *quick, const Paths *paths, int lane) {
    const Shape *shape = &quick->system.shape;
    int nq = shape->nq, shared = shape->is_twisted ? 0 : nq;
    quick->busy[lane] = -(quick->next_line < paths->count);
    if (!quick->busy[lane]) return;
    quick->lines[lane] = quick->next_line++;
    const double *start = paths->high + quick->lines[lane] * shape->size;
    double qq = 0, qp = 0;
    for (int a = 0; a < nq; a++) qq += start[a] * start[a];
    for (int a = 0; a < shared; a++) qp += start[a] * start[nq + a];
    double norm = sqrt(qq), inverse = 1 / norm, share = qp / qq;
    for (int a = 0; a < nq; a++) quick->x[a][lane] = start[a] * inverse;
    for (int b = 0; b < shape->np; b++)
        quick->x[nq + b][lane] = (start[nq + b] - (b < shared ? share * start[b] : 0)) * (STRETCH * norm);
    quick->t[lane] = quick->tries[lane] = quick->retreats[lane] = quick->steps[lane] = 0;
    quick->step_limit[lane] = 1;
}

static void end_path(const Quick *quick, const Paths *paths, int lane) {
    const Shape *shape = &quick->system.shape;
    size_t line = quick->lines[lane];
    for (int c = 0; c < shape->size; c++) {
        double value = quick->corrected[c][lane];
        paths->high[line * shape->size + c] = c < shape->nq ? value : -value; /* W is monic again */
        paths->low[line * shape->size + c] = 0;
    }
    paths->arrived[line] = 1;
}

/* Factor at x, put its correction by Newton's method into `corrected`, and return the size. */
static vec quick_correction(Quick *quick) {
    const Shape *shape = &quick->system.shape;
    vec change[MAX_SIZE + BLOCK];
    vec_shift(shape, quick->x, quick->shifted[0]);
    factor_sylvester(&quick->system, quick->x, quick->shifted[0]);
    minus_wronskians_in_tiles(shape, quick->shifted, 1, change);
    for (int m = shape->lowest; m < shape->equations; m++)
        change[m] += STRETCH * shape->leg->start[3 * m] * (1 - quick->t) + shape->leg->end[3 * m] * quick->t;
    solve_sylvester(&quick->system, change, change);
    quick->system.flops += wronskian_flops(shape, 1);
    for (int c = 0; c < shape->size; c++) quick->corrected[c] = quick->x[c] + change[c];
    return size_in(units_of(shape, quick->x), shape, change);
}

/* One round of Newton's method. Return the lanes that are ready for a step. Each round has its own
   Jacobian: off the path it is too stiff, and a second correction with it would look too small. */
static mask settle(Quick *quick, const Paths *paths) {
    int size = quick->system.shape.size;
    vec correction = quick_correction(quick);
    mask ready = quick->busy & (correction < NEGLIGIBLE), at_end = quick->t == 1;
    /* The determinant keeps its sign along a path. An approximant that runs straight through a
       narrow bend comes out on the neighbouring path, which has the other sign. */
    mask orientation = determinant_is_negative(&quick->system.lu), at_start = quick->steps == 0;
    quick->orientation = (at_start & orientation) | (~at_start & quick->orientation);
    mask jumped = ready & (orientation ^ quick->orientation);
    ready &= ~jumped;
    mask moving = quick->busy & ~ready;
    quick->tries = counted(quick->tries, moving);
    mask failed = jumped | (moving & (~(correction < TRUSTED) | (quick->tries >= MAX_CORRECTIONS)));
    mask lost = failed & (at_start | (quick->retreats >= MAX_RETREATS));
    lost |= ready & ~at_end & (quick->steps >= (double)paths->max_steps);
    for (int c = 0; c < size; c++) quick->x[c] = vec_select(moving, quick->corrected[c], quick->x[c]);
    if (any(failed)) {
        for (int c = 0; c < size; c++) quick->x[c] = vec_select(failed, quick->base[c], quick->x[c]);
        quick->step_limit = vec_select(failed, 0.5 * (quick->t - quick->base_t), quick->step_limit);
        quick->t = vec_select(failed, quick->base_t, quick->t);
        quick->tries = vec_select(failed, splat(0), quick->tries);
        quick->retreats = counted(quick->retreats, failed);
    }
    mask done = lost | (ready & at_end);
    for (int lane = 0; lane < LANES; lane++) {
        if (ready[lane] && at_end[lane]) end_path(quick, paths, lane);
        if (done[lane]) start_path(quick, paths, lane);
    }
    return ready & ~done;
}

/* Expand the path at the corrected point, and move x as far along it as can be trusted. */
static void step_forward(Quick *quick, double tolerance, mask lanes) {
    const Shape *shape = &quick->system.shape;
    Pade *pade = &quick->pade;
    for (int c = 0; c < shape->size; c++) {
        pade->terms[0][c] = quick->corrected[c];
        pade->terms[1][c] = splat(0);
        quick->base[c] = vec_select(lanes, quick->corrected[c], quick->base[c]);
    }
    for (int m = shape->lowest; m < shape->equations; m++)
        pade->terms[1][m] = splat(shape->leg->end[3 * m] - STRETCH * shape->leg->start[3 * m]);
    solve_sylvester(&quick->system, pade->terms[1], pade->terms[1]);
    for (int k = 1; k < PADE_ORDER; k++) {
        vec_shift(shape, pade->terms[k], quick->shifted[k - 1]);
        minus_wronskians_in_tiles(shape, quick->shifted, k, pade->terms[k + 1]);
        solve_sylvester(&quick->system, pade->terms[k + 1], pade->terms[k + 1]);
        quick->system.flops += wronskian_flops(shape, k);
    }
    vec rest = 1 - quick->t, step = longest_step(shape, pade, tolerance, vec_min(rest, quick->step_limit));
    evaluate_pade(shape, pade, step, lanes, quick->x);
    quick->base_t = vec_select(lanes, quick->t, quick->base_t);
    quick->t = vec_select(lanes, vec_select(step == rest, splat(1), quick->t + step), quick->t);
    quick->step_limit = vec_select(lanes, splat(1), quick->step_limit);
    quick->tries = vec_select(lanes, splat(0), quick->tries);
    quick->steps = counted(quick->steps, lanes);
}

static void follow_quickly(Quick *quick, const Paths *paths) {
    memset(quick->x, 0, sizeof *quick - offsetof(Quick, x));
    memset(paths->arrived, 0, paths->count);
    for (int lane = 0; lane < LANES; lane++) start_path(quick, paths, lane);
    for (int waited = 1; any(quick->busy); waited++) {
        mask ready = settle(quick, paths);
        if (any(ready) && (waited >= MAX_WAIT || !any(quick->busy & ~ready))) {
            step_forward(quick, paths->tolerance, ready);
            waited = 0;
        }
    }
}
