/* A point (Q, P) of a path, in double-doubles: its scale, its gauge and its residual. */

/* The typical size of each coefficient, which is that of its neighbours. */
static void set_weights(const Shape *shape, const dd *x, vec *weights) {
    for (int c = 0; c < shape->size; c++) {
        int first = c < shape->nq ? 0 : shape->nq, end = c < shape->nq ? shape->nq : shape->size;
        weights[c] = vec_abs(x[c].hi);
        if (c > first) weights[c] += vec_abs(x[c - 1].hi);
        if (c + 1 < end) weights[c] += vec_abs(x[c + 1].hi);
        if (c > first + 1) weights[c] += 1e-3 * vec_abs(x[c - 2].hi);
    }
}

/* Scale Q to about 1, and take out of P the multiple of Q that would cancel in W. */
static void fix_gauge(const Shape *shape, dd *x) {
    vec qq = splat(0), qp = splat(0), scale;
    for (int a = 0; a < shape->nq; a++) qq += x[a].hi * x[a].hi, qp += x[a].hi * x[shape->nq + a].hi;
    for (int a = 0; a < shape->nq; a++) x[shape->nq + a] = dd_scale_add(-qp / qq, x[a], x[shape->nq + a]);
    scale = (vec)((mask)vec_sqrt(qq) & 0x7ff0000000000000); /* a power of two, hence exact */
    for (int c = 0; c < shape->size; c++) {
        vec factor = c < shape->nq ? 1.0 / scale : scale;
        x[c] = (dd){x[c].hi * factor, x[c].lo * factor};
    }
}

/* Turn -W / 2 into the residual of W = u^(n-1) (1 - t - t u). */
static void add_target(const Shape *shape, vec t, dd *residual) {
    int top = shape->equations - 1;
    residual[top - 1] = dd_add(residual[top - 1], exact_sum(splat(0.5), -0.5 * t));
    residual[top] = dd_add(residual[top], dd_from(-0.5 * t));
}

static void residual_at(const Shape *shape, const dd *x, vec t, dd_Shifted shifted, dd *residual) {
    dd_shift(shape, x, shifted);
    dd_minus_wronskians(shape, (dd_Shifted *)shifted, 1, residual);
    add_target(shape, t, residual);
}

static void fine_residual_at_end(const Shape *shape, const dd *x, dd *residual) {
    td point[MAX_SIZE], fine[MAX_SIZE + BLOCK];
    td_Shifted shifted;
    for (int c = 0; c < shape->size; c++) point[c] = (td){x[c].hi, x[c].lo, splat(0)};
    td_shift(shape, point, shifted);
    td_minus_wronskians(shape, &shifted, 1, fine);
    for (int c = 0; c < shape->size; c++) residual[c] = td_as_dd(fine[c]);
    add_target(shape, splat(1), residual);
}

/* Store the points of the lines from `first` on, with the sign that turns W = -u^n into u^n. */
static void store_ends(const Shape *shape, const Paths *paths, size_t first, const dd *x, mask arrived) {
    for (int c = 0; c < shape->size; c++)
        store_dd(paths->high, paths->low, first, paths->count, shape->size, c, c < shape->nq ? x[c] : dd_neg(x[c]));
    store_mask(paths->arrived, first, paths->count, arrived);
}
