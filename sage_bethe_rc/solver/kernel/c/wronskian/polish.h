/* Bring the ends of the quick tracker's paths from doubles to double-doubles. */

#define FRESH_JACOBIANS 2
#define ONLY_NOISE 1e-29

static void factor_rounded(Sylvester *system, const dd *x) {
    vec rounded[MAX_SIZE];
    vec_Shifted point;
    for (int c = 0; c < system->shape.size; c++) rounded[c] = x[c].hi;
    vec_shift(&system->shape, rounded, point);
    factor_sylvester(system, rounded, point);
}

/* Return the lanes in which only rounding noise is left; `change` is left as its measure. */
static mask polish_lanes(Sylvester *system, dd *x, mask lanes, vec *change) {
    const Shape *shape = &system->shape;
    mask polished = {0};
    for (int c = 0; c < shape->size; c++) change[c] = x[c].hi;
    Units units = units_of(shape, change);
    for (int round = 0; round < MAX_POLISH && any(lanes); round++) {
        dd residual[MAX_SIZE + BLOCK];
        dd_Shifted shifted;
        if (round < FRESH_JACOBIANS) factor_rounded(system, x);
        if (round) fine_residual_at_end(shape, x, residual);
        else residual_at(shape, x, splat(1), shifted, residual);
        system->flops += (round ? TD_COST : DD_COST) * wronskian_flops(shape, 1);
        for (int m = 0; m < shape->equations; m++) change[m] = residual[m].hi;
        solve_sylvester(system, change, change);
        vec size = size_in(units, shape, change);
        if (round) polished |= lanes & (size <= ONLY_NOISE);
        lanes &= ~polished & (size < 10 * NEGLIGIBLE);
        for (int c = 0; c < shape->size; c++) x[c] = dd_select(lanes, dd_add(x[c], dd_from(change[c])), x[c]);
    }
    return polished;
}

/* A path that cannot be polished has not arrived. */
static void polish_ends(Sylvester *system, const Paths *paths) {
    int nq = system->shape.nq, size = system->shape.size;
    size_t count = paths->count;
    for (size_t first = 0; first < count; first += LANES) {
        dd x[MAX_SIZE];
        vec change[MAX_SIZE];
        mask lanes = {0};
        for (size_t lane = 0; lane < LANES && first + lane < count; lane++)
            lanes[lane] = -(int64_t)paths->arrived[first + lane];
        if (!any(lanes)) continue;
        for (int c = 0; c < size; c++)
            x[c] = dd_from((c < nq ? 1.0 : -1.0) * load_column(paths->high, first, count, size, c));
        lanes = polish_lanes(system, x, lanes, change);
        store_ends(&system->shape, paths, first, x, lanes);
        for (int a = 0; a < nq; a++) store_column(paths->noise, first, count, nq, a, change[a]);
    }
}

static int track_quickly(const Wronskian *leg, const Paths *paths, double *flops) {
    Quick *quick;
    if (posix_memalign((void **)&quick, sizeof(vec), sizeof *quick)) return -1;
    set_sylvester(&quick->system, leg);
    follow_quickly(quick, paths);
    if (paths->noise) polish_ends(&quick->system, paths);
    *flops = LANES * quick->system.flops;
    free(quick);
    return 0;
}
