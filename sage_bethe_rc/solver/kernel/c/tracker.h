/* Template: follow LANES paths in step from t = 0 to 1, by a predictor and Newton's method.
   The point and the residual are double-doubles; the Jacobian and the Taylor series are `real`.
   A lane that waits for the others is frozen, so that no path depends on its neighbours.

   The including file defines T(name), and under these names:
     Tracker         with the point `x`, its `size`, its `correction`, and the `base` of a step
     converged       when Newton's method stops
     set_time        move the equations to a time t
     newton_step     factor the Jacobian, compute the correction, and return its relative size
     polishing_step  the same at the end of a path, where the Jacobian may be kept
     expand          expand the path in t, and return the step that the tolerance allows
     predict         set x to the point a step after the base */

static void T(apply_correction)(T(Tracker) *tracker, mask lanes) {
    for (int c = 0; c < tracker->size; c++) {
        dd moved = dd_add(tracker->x[c], R(widened)(tracker->correction[c]));
        tracker->x[c] = dd_select(lanes, moved, tracker->x[c]);
    }
}

/* Return the lanes in which Newton's method converged. It leaves the factored Jacobian at the
   corrected point. The second correction is often the larger, so it need not contract. */
static mask T(correct)(T(Tracker) *tracker, vec t, mask lanes) {
    vec allowed = splat(TRUSTED);
    mask converged = {0};
    T(set_time)(tracker, t);
    for (int round = 0; round < MAX_NEWTON && any(lanes); round++) {
        vec size = T(newton_step)(tracker);
        converged |= lanes & (size < (round ? T(converged).later : T(converged).first));
        lanes &= ~converged & (size < allowed);
        T(apply_correction)(tracker, lanes);
        if (round) allowed = CONTRACTION * size;
    }
    T(apply_correction)(tracker, converged);
    return converged;
}

/* Return the lanes that arrived. */
static mask T(follow)(T(Tracker) *tracker, double tolerance, int max_steps) {
    vec t = splat(0);
    mask alive = T(correct)(tracker, t, t == 0);
    for (int steps = 0; steps < max_steps && any(alive & (t < 1)); steps++) {
        mask moving = alive & (t < 1), landed = {0};
        vec step = T(expand)(tracker, tolerance), next = t;
        memcpy(tracker->base, tracker->x, tracker->size * sizeof(dd));
        /* A retry repeats the lanes that had landed, since it overwrites their Jacobian. */
        for (int halvings = 0; halvings < MAX_HALVINGS && any(moving & ~landed); halvings++) {
            next = vec_select(moving, vec_min(splat(1), t + step), t);
            T(predict)(tracker, next - t, moving);
            landed = T(correct)(tracker, next, moving);
            step = vec_select(landed, step, 0.5 * (next - t));
        }
        alive &= ~moving | (landed & (next > t));
        t = next;
    }
    return alive & (t == 1);
}

/* Correct until only rounding noise is left, and leave the last correction as its measure.
   The first one must be below half of `largest`. */
static void T(polish)(T(Tracker) *tracker, mask lanes, double largest) {
    vec previous = splat(largest);
    for (int round = 0; round < MAX_POLISH && any(lanes); round++) {
        vec size = T(polishing_step)(tracker, round);
        lanes &= (size > T(converged).polished) & (size < 0.5 * previous);
        T(apply_correction)(tracker, lanes);
        previous = size;
    }
}
