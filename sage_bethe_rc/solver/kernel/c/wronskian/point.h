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

/* Scale Q to about 1, and take out of P the multiple of Q that, with no twist, would cancel in W. */
static void fix_gauge(const Shape *shape, dd *x) {
    vec qq = splat(0), qp = splat(0), scale;
    int shared = shape->is_twisted ? 0 : shape->nq;
    for (int a = 0; a < shape->nq; a++) qq += x[a].hi * x[a].hi;
    for (int a = 0; a < shared; a++) qp += x[a].hi * x[shape->nq + a].hi;
    for (int a = 0; a < shared; a++) x[shape->nq + a] = dd_scale_add(-qp / qq, x[a], x[shape->nq + a]);
    scale = (vec)((mask)vec_sqrt(qq) & 0x7ff0000000000000); /* a power of two, hence exact */
    for (int c = 0; c < shape->size; c++) {
        vec factor = c < shape->nq ? 1.0 / scale : scale;
        x[c] = (dd){x[c].hi * factor, x[c].lo * factor};
    }
}

/* The residual of W / 2 = (1 - t) start + t end. */
static void residual_at(const Shape *shape, const dd *x, vec t, dd_Shifted shifted, dd *residual) {
    dd_shift(shape, x, shifted);
    dd_minus_wronskians(shape, (dd_Shifted *)shifted, 1, residual);
    for (int m = shape->lowest; m < shape->equations; m++) {
        residual[m] = dd_mul_add(exact_sum(splat(1), -t), dd_of_parts(shape->leg->start + 3 * m), residual[m]);
        residual[m] = dd_scale_add(t, dd_of_parts(shape->leg->end + 3 * m), residual[m]);
    }
}

static void fine_residual_at_end(const Shape *shape, const dd *x, dd *residual) {
    td point[MAX_SIZE], fine[MAX_SIZE + BLOCK];
    td_Shifted shifted;
    for (int c = 0; c < shape->size; c++) point[c] = (td){x[c].hi, x[c].lo, splat(0)};
    td_shift(shape, point, shifted);
    td_minus_wronskians(shape, &shifted, 1, fine);
    for (int m = shape->lowest; m < shape->equations; m++) fine[m] = td_add(fine[m], td_of_parts(shape->leg->end + 3 * m));
    for (int c = 0; c < shape->size; c++) residual[c] = td_as_dd(fine[c]);
}

/* Store the points of the lines from `first` on, with the sign that makes W monic again. */
static void store_ends(const Shape *shape, const Paths *paths, size_t first, const dd *x, mask arrived) {
    for (int c = 0; c < shape->size; c++)
        store_dd(paths->high, paths->low, first, paths->count, shape->size, c, c < shape->nq ? x[c] : dd_neg(x[c]));
    store_mask(paths->arrived, first, paths->count, arrived);
}
