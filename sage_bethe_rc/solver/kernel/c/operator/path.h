/* Template: the path of D p_i = 0 while the given coefficients of D move, for tracker.h. */
#include "equations.h"
#include "reflections.h"

#define T(name) R(operator_##name)

#ifndef OPERATOR_PATH_SHARED
#define OPERATOR_PATH_SHARED
/* The first attempt is in doubles; the others are for hard paths. */
#define IS_QUICK (sizeof(real) == sizeof(vec))

/* Set the given coefficients of a point to their Taylor coefficients of some order at time t. */
static void set_given(const Layout *at, const Operator *system, vec t, int order, dd *x) {
    int first = at->start[at->rank], width = at->size - first;
    for (int k = 0; k <= at->rank; k++)
        for (int a = unknowns_in(at, k); a < at->length[at->rank + k]; a++) {
            int place = at->start[at->rank + k] + a;
            dd sum = table_entry(system->known, (system->powers - 1) * width + place - first);
            for (int power = system->powers - 2; power >= order; power--) {
                vec factor = order ? t * ((power + 1.0) / (power + 1 - order)) : t;
                sum = dd_scale_add(factor, sum, table_entry(system->known, power * width + place - first));
            }
            x[place] = sum;
        }
}
#endif

static const Converged T(converged) = {.first = IS_QUICK ? 1e-7 : 1e-12, .later = 1e-7, .polished = 1e-27};

typedef struct {
    Layout at;
    const Operator *system;
    int size;
    R(Factors) factors;
    dd *x, *base, *given, *fine_images, *fine_residual;
    /* Order 0 of the series is the point itself. */
    real *series, *images, *residual, *correction;
    vec t, *sizes, denominator[OP_POLES + 1];
} T(Tracker);

static void T(reserve)(T(Tracker) *f, Arena *arena) {
    const Layout *at = &f->at;
    int rows = at->row_start[at->rank] + GROUP;
    R(reserve_factors)(&f->factors, at, arena);
    RESERVE(arena, f->x, at->size), RESERVE(arena, f->base, at->size), RESERVE(arena, f->given, at->size);
    RESERVE(arena, f->fine_images, at->images_size), RESERVE(arena, f->fine_residual, rows);
    RESERVE(arena, f->series, (OP_ORDER + 1) * at->size), RESERVE(arena, f->images, OP_ORDER * at->images_size);
    RESERVE(arena, f->residual, rows), RESERVE(arena, f->correction, at->size);
    RESERVE(arena, f->sizes, at->size);
}

/* The size of a change of the point: the sum, over its polynomials, of the relative changes. */
static vec T(relative_size)(const T(Tracker) *f, const real *change) {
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
static vec T(find_correction)(T(Tracker) *f, int refactor) {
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
    return left + T(relative_size)(f, f->correction);
}

INLINE void T(set_time)(T(Tracker) *f, vec t) { set_given(&f->at, f->system, f->t = t, 0, f->x); }
INLINE vec T(newton_step)(T(Tracker) *f) { return T(find_correction)(f, 1); }
/* The last Jacobian depends on how long the other lanes took, so start with a new one. */
INLINE vec T(polishing_step)(T(Tracker) *f, int round) { return T(find_correction)(f, !round); }

/* The step keeps even the approximant where the series converges, on its side of every branch point.
   The equations are bilinear, so each order costs one solve with the same factors. */
static vec T(expand)(T(Tracker) *f, double tolerance) {
    const Layout *at = &f->at;
    for (int order = 1; order <= OP_ORDER; order++) {
        real *term = f->series + order * at->size;
        int has_given = order < f->system->powers;
        memset(term, 0, at->size * sizeof *term);
        if (has_given) {
            set_given(at, f->system, f->t, order, f->given);
            for (int c = at->start[at->rank]; c < at->size; c++) term[c] = R(narrowed)(f->given[c]);
        }
        R(products)(at, f->series + at->size, f->images + (order - 1) * at->images_size, order - !has_given,
                    smaller(order, f->system->powers - 1), f->residual);
        R(cancel)(&f->factors, at, f->residual, term);
        if (order < OP_ORDER) R(set_images)(at, term, f->images + order * at->images_size);
    }
    if (IS_QUICK) fit_poles(at, (const vec *)f->series, f->sizes, f->denominator);
    return step_within(tolerance, OP_ORDER, T(relative_size)(f, f->series + OP_ORDER * at->size),
                       T(relative_size)(f, f->series + (OP_ORDER - 1) * at->size));
}

static void T(predict)(T(Tracker) *f, vec step, mask lanes) {
    int size = f->at.size;
    vec weights[OP_ORDER + 1];
    weigh_terms(f->denominator, step, weights);
    for (int c = 0; c < size; c++) {
        real sum = R(from)(splat(0));
        for (int order = OP_ORDER; order > 0; order--)
            sum = R(scale_add)(weights[order], f->series[order * size + c], sum);
        f->x[c] = dd_select(lanes, dd_add(R(widened)(sum), f->base[c]), f->x[c]);
    }
}

#include "../tracker.h"

static int T(track)(const Operator *system, const Paths *paths) {
    T(Tracker) tracker = {.system = system}, *f = &tracker;
    Arena arena = {0};
    set_layout(&f->at, system);
    T(reserve)(f, &arena);
    if (!open_arena(&arena)) return -1;
    T(reserve)(f, &arena);
    int size = f->size = f->at.size;
    size_t count = paths->count;
    for (size_t first = 0; first < count; first += LANES) {
        for (int c = 0; c < size; c++) f->x[c] = load_dd(paths->high, paths->low, first, count, size, c);
        orthogonalise(&f->at, f->x);
        mask arrived = T(follow)(f, paths->tolerance, paths->max_steps);
        /* At a double point a correction can be of any size. */
        if (paths->noise) T(polish)(f, arrived, T(converged).later);
        for (int c = 0; c < size; c++) {
            store_dd(paths->high, paths->low, first, count, size, c, f->x[c]);
            if (paths->noise) store_column(paths->noise, first, count, size, c, R(rounded)(f->correction[c]));
        }
        store_mask(paths->arrived, first, count, arrived);
    }
    free(arena.base);
    return 0;
}

#undef T
