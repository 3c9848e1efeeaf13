/* Template: follow one leg from t = 0 to 1, LANES paths in step.
   The point and the residual are double-doubles; the Jacobian and the Taylor series are `real`.
   A lane that waits for the others is frozen, so that no path depends on its neighbours. */

#ifndef FOLLOWER_SHARED
#define FOLLOWER_SHARED
/* The first attempt is in doubles; the others are for hard paths. */
#define IS_QUICK (sizeof(real) == sizeof(vec))
#define MAX_HALVINGS 6
#define MAX_NEWTON 7
#define MAX_POLISH 10
/* Sizes of Newton's corrections, relative to the point. */
#define TRUSTED 1e-3 /* a larger one may lead to another path */
#define CONVERGED 1e-7
#define CONVERGED_AT_ONCE 1e-12 /* in double-doubles, where the Jacobian may be ill-conditioned */
#define POLISHED 1e-27
#define CONTRACTION 0.2

/* Set the given coefficients of a point to their Taylor coefficients of some order at time t. */
static void set_given(const Layout *at, const Leg *leg, vec t, int order, dd *x) {
    int first = at->start[at->rank], width = at->size - first;
    for (int k = 0; k <= at->rank; k++)
        for (int a = unknowns_in(at, k); a < at->length[at->rank + k]; a++) {
            int place = at->start[at->rank + k] + a;
            dd sum = table_entry(leg->known, (leg->powers - 1) * width + place - first);
            for (int power = leg->powers - 2; power >= order; power--) {
                vec factor = order ? t * ((power + 1.0) / (power + 1 - order)) : t;
                sum = dd_scale_add(factor, sum, table_entry(leg->known, power * width + place - first));
            }
            x[place] = sum;
        }
}
#endif

typedef struct {
    Layout at;
    const Leg *leg;
    R(Factors) factors;
    dd *x, *base, *given, *fine_images, *fine_residual;
    /* Order 0 of the series is the point itself. */
    real *series, *images, *residual, *correction;
    vec *sizes, denominator[POLES + 1];
} R(Follower);

static void R(reserve_follower)(R(Follower) *f, Arena *arena) {
    const Layout *at = &f->at;
    int rows = at->row_start[at->rank] + GROUP;
    R(reserve_factors)(&f->factors, at, arena);
    RESERVE(arena, f->x, at->size), RESERVE(arena, f->base, at->size), RESERVE(arena, f->given, at->size);
    RESERVE(arena, f->fine_images, at->images_size), RESERVE(arena, f->fine_residual, rows);
    RESERVE(arena, f->series, (ORDER + 1) * at->size), RESERVE(arena, f->images, ORDER * at->images_size);
    RESERVE(arena, f->residual, rows), RESERVE(arena, f->correction, at->size);
    RESERVE(arena, f->sizes, at->size);
}

/* The size of a change of the point: the sum, over its polynomials, of the relative changes. */
static vec R(change_size)(const R(Follower) *f, const real *change) {
    vec total = splat(0);
    for (int i = 0; i <= 2 * f->at.rank; i++) {
        vec moved = splat(0), size = splat(0);
        for (int c = f->at.start[i]; c < f->at.start[i + 1]; c++)
            moved += vec_abs(R(rounded)(change[c])), size += f->sizes[c];
        if (f->at.length[i]) total += moved / size;
    }
    return total;
}

/* Compute Newton's correction, with a new Jacobian if asked, and return its size. */
static vec R(find_correction)(R(Follower) *f, int refactor) {
    const Layout *at = &f->at;
    dd_set_images(at, f->x, f->fine_images);
    dd_products(at, f->x, f->fine_images, 1, 1, f->fine_residual);
    if (refactor) {
        for (int c = 0; c < at->size; c++) f->series[c] = R(narrowed)(f->x[c]);
        for (int c = 0; c < at->images_size; c++) f->images[c] = R(narrowed)(f->fine_images[c]);
        typical_sizes(at, f->x, f->sizes);
        R(factorise)(&f->factors, at, f->series, f->images, f->sizes);
    }
    for (int r = 0; r < at->row_start[at->rank]; r++) f->residual[r] = R(narrowed)(f->fine_residual[r]);
    /* A point of least squares that is no solution must not pass for one. */
    vec left = R(cancel)(&f->factors, at, f->residual, f->correction);
    return left + R(change_size)(f, f->correction);
}

static void R(move)(R(Follower) *f, mask lanes) {
    for (int c = 0; c < f->at.size; c++)
        f->x[c] = dd_select(lanes, dd_add(f->x[c], R(widened)(f->correction[c])), f->x[c]);
}

/* Return the lanes in which Newton's method converged. It leaves the factored Jacobian at the
   corrected point. The second correction is often the larger, so it need not contract. */
static mask R(converge)(R(Follower) *f, vec t, mask lanes) {
    vec allowed = splat(TRUSTED);
    mask converged = {0};
    set_given(&f->at, f->leg, t, 0, f->x);
    for (int round = 0; round < MAX_NEWTON && any(lanes); round++) {
        vec size = R(find_correction)(f, 1);
        converged |= lanes & (size < (round || IS_QUICK ? CONVERGED : CONVERGED_AT_ONCE));
        lanes &= ~converged & (size < allowed);
        R(move)(f, lanes);
        if (round) allowed = CONTRACTION * size;
    }
    R(move)(f, converged);
    return converged;
}

/* Expand the path in t, and return the step at which the last terms are the tolerance. So even
   the approximant stays where the series converges, and on its side of every branch point.
   The equations are bilinear, so each order costs one solve with the same factors. */
static vec R(taylor)(R(Follower) *f, vec t) {
    const Layout *at = &f->at;
    for (int order = 1; order <= ORDER; order++) {
        real *term = f->series + order * at->size;
        int has_given = order < f->leg->powers;
        memset(term, 0, at->size * sizeof *term);
        if (has_given) {
            set_given(at, f->leg, t, order, f->given);
            for (int c = at->start[at->rank]; c < at->size; c++) term[c] = R(narrowed)(f->given[c]);
        }
        R(products)(at, f->series + at->size, f->images + (order - 1) * at->images_size, order - !has_given,
                    smaller(order, f->leg->powers - 1), f->residual);
        R(cancel)(&f->factors, at, f->residual, term);
        if (order < ORDER) R(set_images)(at, term, f->images + order * at->images_size);
    }
    if (IS_QUICK) fit_poles(at, (const vec *)f->series, f->sizes, f->denominator);
    vec last = f->leg->tolerance / R(change_size)(f, f->series + ORDER * at->size), step;
    vec before = f->leg->tolerance / R(change_size)(f, f->series + (ORDER - 1) * at->size);
    for (int lane = 0; lane < LANES; lane++)
        step[lane] = fmin(pow(last[lane], 1.0 / ORDER), pow(before[lane], 1.0 / (ORDER - 1)));
    return step;
}

static void R(extrapolate)(R(Follower) *f, vec step, mask lanes) {
    int size = f->at.size;
    vec weights[ORDER + 1];
    weigh_terms(f->denominator, step, weights);
    for (int c = 0; c < size; c++) {
        real sum = R(from)(splat(0));
        for (int order = ORDER; order > 0; order--) sum = R(scale_add)(weights[order], f->series[order * size + c], sum);
        f->x[c] = dd_select(lanes, dd_add(R(widened)(sum), f->base[c]), f->x[c]);
    }
}

static mask R(walk)(R(Follower) *f) {
    vec t = splat(0);
    mask alive = R(converge)(f, t, t == 0);
    for (int steps = 0; steps < f->leg->max_steps && any(alive & (t < 1)); steps++) {
        mask moving = alive & (t < 1), landed = {0};
        vec step = R(taylor)(f, t), next = t;
        memcpy(f->base, f->x, f->at.size * sizeof(dd));
        /* A retry repeats the lanes that had landed, since it overwrites their Jacobian. */
        for (int halvings = 0; halvings < MAX_HALVINGS && any(moving & ~landed); halvings++) {
            next = vec_select(moving, vec_min(splat(1), t + step), t);
            R(extrapolate)(f, next - t, moving);
            landed = R(converge)(f, next, moving);
            step = vec_select(landed, step, 0.5 * (next - t));
        }
        alive &= ~moving | (landed & (next > t));
        t = next;
    }
    return alive & (t == 1);
}

/* Correct until only rounding noise is left, and leave the last correction as its measure. */
static void R(sharpen)(R(Follower) *f, mask lanes) {
    vec previous = splat(CONVERGED); /* at a double point a correction can be of any size */
    for (int round = 0; round < MAX_POLISH && any(lanes); round++) {
        /* The last Jacobian depends on how long the other lanes took, so take a new one. */
        vec size = R(find_correction)(f, !round);
        lanes &= (size > POLISHED) & (size < 0.5 * previous);
        R(move)(f, lanes);
        previous = size;
    }
}

static int R(follow_leg)(const Points *points, const Leg *leg) {
    R(Follower) follower = {.leg = leg}, *f = &follower;
    Arena arena = {0};
    set_layout(&f->at, points);
    R(reserve_follower)(f, &arena);
    if (!open_arena(&arena)) return -1;
    R(reserve_follower)(f, &arena);
    int size = f->at.size;
    size_t count = points->count;
    for (size_t first = 0; first < count; first += LANES) {
        load_points(points, first, size, f->x);
        orthogonalise(&f->at, f->x);
        mask arrived = R(walk)(f);
        if (points->noise) R(sharpen)(f, arrived);
        for (int c = 0; c < size; c++) {
            store_column(points->high, first, count, size, c, f->x[c].hi);
            store_column(points->low, first, count, size, c, f->x[c].lo);
            if (points->noise) store_column(points->noise, first, count, size, c, R(rounded)(f->correction[c]));
        }
        for (size_t lane = 0; lane < LANES && first + lane < count; lane++)
            leg->arrived[first + lane] = arrived[lane] != 0;
    }
    free(arena.base);
    return 0;
}
