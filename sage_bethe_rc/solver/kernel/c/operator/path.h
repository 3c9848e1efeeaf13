/* Template: the path of D p_i = 0 while the sites and the twist move, for tracker.h. */
#include "equations.h"
#include "reflections.h"

#define T(name) R(operator_##name)

/* The first attempt is in doubles; the others are for hard paths. */
#define IS_QUICK (sizeof(real) == sizeof(vec))
/* Where unequal sites nearly meet, there are points that nearly solve the equations. */
#define MAX_MISFIT 1e-24

static const Converged T(converged) = {.first = IS_QUICK ? 1e-7 : 1e-12, .later = 1e-7, .polished = 1e-27};

typedef struct {
    Layout at;
    const Operator *system;
    int size;
    R(Factors) factors;
    dd *x, *base, *fine_images, *fine_untwisted, *fine_mixing, *fine_conditions, *fine_residual;
    /* Order 0 of the series is the point itself. */
    real *series, *images, *untwisted, *mixing, *conditions, *residual, *correction;
    vec s; /* the time less 1 */
    vec misfit, *sizes, denominator[OP_POLES + 1];
} T(Tracker);

static void T(reserve)(T(Tracker) *f, Arena *arena) {
    const Layout *at = &f->at;
    const Table *mixing = &f->system->mixing, *conditions = &f->system->conditions;
    int rows = at->row_start[at->rank] + at->conditions + GROUP, twisted_size = at->is_twisted * at->images_size;
    R(reserve_factors)(&f->factors, at, arena);
    RESERVE(arena, f->x, at->size), RESERVE(arena, f->base, at->size);
    RESERVE(arena, f->fine_untwisted, twisted_size), RESERVE(arena, f->untwisted, (OP_ORDER + 1) * twisted_size);
    RESERVE(arena, f->fine_mixing, mixing->count), RESERVE(arena, f->mixing, mixing->powers * mixing->count);
    RESERVE(arena, f->fine_conditions, conditions->count);
    RESERVE(arena, f->conditions, conditions->powers * conditions->count);
    RESERVE(arena, f->fine_images, at->images_size), RESERVE(arena, f->fine_residual, rows);
    RESERVE(arena, f->series, (OP_ORDER + 1) * at->size);
    RESERVE(arena, f->images, (OP_ORDER + 1) * at->images_size);
    RESERVE(arena, f->residual, rows), RESERVE(arena, f->correction, at->size);
    RESERVE(arena, f->sizes, at->size);
}

/* The size of a change of the point: the sum, over its polynomials, of the relative changes.
   Where roots move far out, each coefficient is measured by its own size. */
static vec T(relative_size)(const T(Tracker) *f, const real *change) {
    vec total = splat(0);
    for (int i = 0; i <= 2 * f->at.rank; i++) {
        vec moved = splat(0), size = splat(0);
        for (int c = f->at.start[i]; c < f->at.start[i + 1]; c++)
            if (f->system->fall) moved += vec_abs(R(rounded)(change[c])) / f->sizes[c], size += 1;
            else moved += vec_abs(R(rounded)(change[c])), size += f->sizes[c];
        if (f->at.length[i]) total += moved / size;
    }
    return total;
}

/* Compute Newton's correction, with a new Jacobian if asked, and return its size. */
static vec T(find_correction)(T(Tracker) *f, int refactor) {
    const Layout *at = &f->at;
    const Operator *system = f->system;
    int rows = at->row_start[at->rank];
    dd_set_images(at, f->x, at->is_twisted ? f->fine_untwisted : f->fine_images);
    if (at->is_twisted) {
        memset(f->fine_images, 0, at->images_size * sizeof(dd));
        dd_add_mixed(at, &system->mixing, f->fine_mixing, f->fine_untwisted, f->fine_images);
    }
    dd_products(at, f->x, f->fine_images, 1, 1, f->fine_residual);
    dd_add_conditions(at, &system->conditions, f->fine_conditions, f->x, f->fine_residual + rows);
    if (refactor) {
        for (int c = 0; c < at->size; c++) f->series[c] = R(narrowed)(f->x[c]);
        for (int c = 0; c < at->images_size; c++) f->images[c] = R(narrowed)(f->fine_images[c]);
        typical_sizes(at, f->x, f->sizes);
        R(factorise)(&f->factors, at, system, f->series, f->images, f->mixing, f->conditions, f->sizes);
    }
    for (int r = 0; r < rows + at->conditions; r++) f->residual[r] = R(narrowed)(f->fine_residual[r]);
    /* A point of least squares that is no solution must not pass for one. */
    f->misfit = R(cancel)(&f->factors, at, f->residual, f->correction);
    return f->misfit + T(relative_size)(f, f->correction);
}

static void T(set_table)(const Table *table, vec s, dd *fine, real *values) {
    for (int entry = 0; entry < table->count; entry++)
        values[entry] = R(narrowed)(fine[entry] = dd_taylor(table, entry, s, 0));
}

static void T(set_time)(T(Tracker) *f, vec t) {
    const Operator *system = f->system;
    dd *operator = f->x + f->at.start[f->at.rank];
    f->s = t - 1;
    for (int entry = 0; entry < system->given.count; entry++)
        operator[system->given.places[entry]] = dd_taylor(&system->given, entry, f->s, 0);
    T(set_table)(&system->mixing, f->s, f->fine_mixing, f->mixing);
    T(set_table)(&system->conditions, f->s, f->fine_conditions, f->conditions);
}

/* Set the Taylor coefficients of a table that have this order, if it has such. */
static void T(expand_table)(const Table *table, vec s, int order, real *values) {
    for (int entry = 0; order < table->powers && entry < table->count; entry++)
        values[order * table->count + entry] = R(taylor)(table, entry, s, order);
}

INLINE vec T(newton_step)(T(Tracker) *f) { return T(find_correction)(f, 1); }
/* The last Jacobian depends on how long the other lanes took, so start with a new one. */
INLINE vec T(polishing_step)(T(Tracker) *f, int round) { return T(find_correction)(f, !round); }

/* The step keeps even the approximant where the series converges, on its side of every branch point.
   The equations are bilinear, so each order costs one solve with the same factors. */
static vec T(expand)(T(Tracker) *f, double tolerance) {
    const Layout *at = &f->at;
    const Table *given = &f->system->given, *mixing = &f->system->mixing, *conditions = &f->system->conditions;
    int turns = mixing->powers > 1;
    if (turns) R(set_images)(at, f->series, f->untwisted);
    for (int order = 1; order <= OP_ORDER; order++) {
        real *term = f->series + order * at->size, *images = f->images + order * at->images_size;
        real *untwisted = f->untwisted + at->is_twisted * order * at->images_size;
        int has_given = order < given->powers;
        memset(term, 0, at->size * sizeof *term);
        for (int entry = 0; has_given && entry < given->count; entry++)
            term[at->start[at->rank] + given->places[entry]] = R(narrowed)(dd_taylor(given, entry, f->s, order));
        T(expand_table)(mixing, f->s, order, f->mixing);
        T(expand_table)(conditions, f->s, order, f->conditions);
        /* A twist that moves adds the earlier terms of the p_i to the images of this one. */
        if (at->is_twisted) memset(images, 0, at->images_size * sizeof *images);
        for (int k = 1; k <= order && k < mixing->powers; k++)
            R(add_mixed)(at, mixing, f->mixing + k * mixing->count, untwisted - k * at->images_size, images);
        R(products)(at, f->series + !turns * at->size, images - !turns * at->images_size, order - !has_given + turns,
                    smaller(order, given->powers - 1) + turns, f->residual);
        for (int k = 0; k <= order && k < conditions->powers; k++)
            R(add_conditions)(at, conditions, f->conditions + k * conditions->count, term - k * at->size,
                              f->residual + at->row_start[at->rank]);
        R(cancel)(&f->factors, at, f->residual, term);
        if (order == OP_ORDER) break;
        R(set_images)(at, term, at->is_twisted ? untwisted : images);
        R(add_mixed)(at, mixing, f->mixing, untwisted, images);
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

/* The lanes whose last Jacobian was far from singular, going by what it makes of a random residual.
   In the others a correction can be small and yet say nothing. */
static mask T(is_regular)(T(Tracker) *f) {
    const Layout *at = &f->at;
    for (int r = 0; r < at->row_start[at->rank] + at->conditions; r++)
        f->residual[r] = R(from)((r * r % 7 - 2.5) / f->factors.scales[r]);
    memset(f->series, 0, at->size * sizeof *f->series);
    R(cancel)(&f->factors, at, f->residual, f->series);
    return T(relative_size)(f, f->series) < (IS_QUICK ? 1e13 : 1e27);
}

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
        if (paths->noise) {
            T(polish)(f, arrived, T(converged).later);
            mask is_regular = T(is_regular)(f);
            arrived &= (f->misfit < MAX_MISFIT) & (IS_QUICK ? is_regular : arrived);
            for (int c = 0; c < size; c++)
                f->correction[c] = R(select)(is_regular, f->correction[c], R(from)(splat(NAN)));
        }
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
#undef IS_QUICK
