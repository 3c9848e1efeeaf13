/* Arithmetic on LANES independent numbers at once, in doubles (vec) and double-doubles (dd).
   The including file defines LANES, and FUSED(a, b, c) if it has a fused a * b + c,
   and SIGN_BITS(m) if it can gather the lanes' signs at once.
   The error-free sums need -ffp-contract=off and no -ffast-math. */

#define INLINE static inline __attribute__((always_inline))

typedef double vec __attribute__((vector_size(8 * LANES)));
typedef int64_t mask __attribute__((vector_size(8 * LANES)));
typedef struct { vec hi, lo; } dd;

INLINE vec splat(double x) { return x - (vec){0}; }
INLINE vec vec_select(mask m, vec yes, vec no) { return (vec)((m & (mask)yes) | (~m & (mask)no)); }
INLINE vec vec_abs(vec a) { return (vec)((mask)a & INT64_MAX); }
/* A NaN in b is passed on. */
INLINE vec vec_max(vec a, vec b) { return vec_select(a > b, a, b); }
INLINE vec vec_min(vec a, vec b) { return vec_select(a < b, a, b); }

INLINE int any(mask m) {
#ifdef SIGN_BITS
    return SIGN_BITS(m) != 0;
#else
    int64_t found = 0;
    for (int lane = 0; lane < LANES; lane++) found |= m[lane];
    return found != 0;
#endif
}

INLINE vec vec_sqrt(vec a) {
    for (int lane = 0; lane < LANES; lane++) a[lane] = __builtin_sqrt(a[lane]);
    return a;
}

/* Lanes past the last line repeat it. */
INLINE vec load_column(const double *table, size_t first, size_t count, int width, int column) {
    vec values;
    for (size_t lane = 0; lane < LANES; lane++)
        values[lane] = table[(first + lane < count ? first + lane : count - 1) * width + column];
    return values;
}

INLINE void store_column(double *table, size_t first, size_t count, int width, int column, vec values) {
    for (size_t lane = 0; lane < LANES && first + lane < count; lane++)
        table[(first + lane) * width + column] = values[lane];
}

INLINE dd load_dd(const double *high, const double *low, size_t first, size_t count, int width, int column) {
    return (dd){load_column(high, first, count, width, column), load_column(low, first, count, width, column)};
}

INLINE void store_dd(double *high, double *low, size_t first, size_t count, int width, int column, dd values) {
    store_column(high, first, count, width, column, values.hi);
    store_column(low, first, count, width, column, values.lo);
}

INLINE void store_mask(uint8_t *flags, size_t first, size_t count, mask lanes) {
    for (size_t lane = 0; lane < LANES && first + lane < count; lane++) flags[first + lane] = lanes[lane] != 0;
}

#ifdef FUSED
INLINE vec vec_mul_add(vec a, vec b, vec c) { return FUSED(a, b, c); }
INLINE dd exact_product(vec a, vec b) {
    vec product = a * b;
    return (dd){product, FUSED(a, b, -product)};
}
#else
INLINE vec vec_mul_add(vec a, vec b, vec c) { return a * b + c; }
INLINE vec upper_half(vec a) {
    vec scaled = a * 134217729.0;
    return scaled - (scaled - a);
}
INLINE dd exact_product(vec a, vec b) {
    vec product = a * b, a1 = upper_half(a), b1 = upper_half(b), a2 = a - a1, b2 = b - b1;
    return (dd){product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2};
}
#endif

INLINE dd exact_sum(vec a, vec b) {
    vec sum = a + b, from_b = sum - a;
    return (dd){sum, (a - (sum - from_b)) + (b - from_b)};
}

INLINE dd renormalised(vec hi, vec lo) {
    vec sum = hi + lo;
    return (dd){sum, lo - (sum - hi)};
}

INLINE vec vec_from(vec a) { return a; }
INLINE vec vec_rounded(vec a) { return a; }
INLINE vec vec_narrowed(dd a) { return a.hi; }
INLINE dd vec_widened(vec a) { return (dd){a, splat(0)}; }
INLINE vec vec_neg(vec a) { return -a; }
INLINE vec vec_add(vec a, vec b) { return a + b; }
INLINE vec vec_mul(vec a, vec b) { return a * b; }
INLINE vec vec_scale_add(vec factor, vec a, vec c) { return vec_mul_add(factor, a, c); }
INLINE vec vec_inverse(vec a) { return 1.0 / a; }

INLINE dd dd_from(vec a) { return vec_widened(a); }
INLINE vec dd_rounded(dd a) { return a.hi; }
INLINE dd dd_narrowed(dd a) { return a; }
INLINE dd dd_widened(dd a) { return a; }
INLINE dd dd_neg(dd a) { return (dd){-a.hi, -a.lo}; }

INLINE dd dd_select(mask m, dd yes, dd no) {
    return (dd){vec_select(m, yes.hi, no.hi), vec_select(m, yes.lo, no.lo)};
}

/* The error is 2^-104 of the terms, not of their sum: as good as the terms themselves. */
INLINE dd dd_add(dd a, dd b) {
    dd sum = exact_sum(a.hi, b.hi);
    return renormalised(sum.hi, sum.lo + (a.lo + b.lo));
}

INLINE dd loose_product(dd a, dd b) {
    dd product = exact_product(a.hi, b.hi);
    return (dd){product.hi, vec_mul_add(a.hi, b.lo, vec_mul_add(a.lo, b.hi, product.lo))};
}

INLINE dd dd_mul(dd a, dd b) {
    dd product = loose_product(a, b);
    return renormalised(product.hi, product.lo);
}

INLINE dd dd_mul_add(dd a, dd b, dd c) { return dd_add(loose_product(a, b), c); }

INLINE dd dd_scale_add(vec factor, dd a, dd c) {
    dd product = exact_product(factor, a.hi);
    return dd_add((dd){product.hi, vec_mul_add(factor, a.lo, product.lo)}, c);
}

INLINE dd dd_inverse(dd a) {
    vec guess = 1.0 / a.hi;
    dd rest = dd_scale_add(-guess, a, dd_from(splat(1)));
    return renormalised(guess, guess * rest.hi);
}

INLINE dd dd_sqrt(dd a) {
    vec guess = vec_sqrt(a.hi);
    return renormalised(guess, dd_scale_add(-guess, dd_from(guess), a).hi / (2 * guess));
}

/* The templates are included once with `real` defined as vec and once as dd.
   R(name) is vec_name or dd_name accordingly. */
#define JOIN_(type, name) type##_##name
#define JOIN(type, name) JOIN_(type, name)
#define R(name) JOIN(real, name)
