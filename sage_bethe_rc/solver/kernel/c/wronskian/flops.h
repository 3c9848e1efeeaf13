/* The arithmetic in one lane, for the benchmark's share of the peak rate.
   A fused multiply-add is two operations. Jacobians, pivoting and norms are left out. */

/* Operations on doubles for each one on double-doubles, and on triple-doubles. */
#define DD_COST 9
#define TD_COST 30

INLINE double solve_flops(const Shape *shape) { return 2.0 * shape->size * shape->size; }
INLINE double factor_flops(const Shape *shape) { return solve_flops(shape) * shape->size / 3; }

/* One Taylor shift, and a sum of `pairs` Wronskians. */
INLINE double wronskian_flops(const Shape *shape, int pairs) {
    return shape->nq * shape->nq + shape->np * shape->np + 4.0 * pairs * shape->nq * shape->np;
}
