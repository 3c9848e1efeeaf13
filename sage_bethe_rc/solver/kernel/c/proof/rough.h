/* Rough balls: a double with a radius.

   The result of an operation holds the result for all points of its operands, whichever way
   the processor rounds. A ball that is not known has an infinite radius or a NaN, so every
   test is written to fail on those. */

#define ULP 0x1p-52

typedef struct { double mid, rad; } rough;
typedef struct { rough re, im; } rough_complex;

/* An upper bound of a sum of products of positive numbers, after up to ten roundings. */
static inline double bound(double rounded) { return rounded * (1 + 16 * ULP) + 0x1p-500; }

static inline rough rough_from(double x) { return (rough){x, 0}; }
static inline rough rough_neg(rough a) { return (rough){-a.mid, a.rad}; }
static inline double largest(rough a) { return bound(fabs(a.mid) + a.rad); }
static inline int is_nonzero(rough a) { return fabs(a.mid) > a.rad; }
/* 0 if the ball does not decide. */
static inline int sign_of(rough a) { return (a.mid > a.rad) - (-a.mid > a.rad); }

static inline rough rough_add(rough a, rough b) {
    double mid = a.mid + b.mid;
    return (rough){mid, bound(a.rad + b.rad + ULP * fabs(mid))};
}

static inline rough rough_sub(rough a, rough b) { return rough_add(a, rough_neg(b)); }

static inline rough rough_scaled(double factor, rough a) {
    double mid = factor * a.mid;
    return (rough){mid, bound(fabs(factor) * a.rad + ULP * fabs(mid))};
}

static inline rough rough_half(rough a) { return (rough){0.5 * a.mid, bound(0.5 * a.rad)}; }

static inline rough rough_mul(rough a, rough b) {
    double mid = a.mid * b.mid;
    return (rough){mid, bound(fabs(a.mid) * b.rad + a.rad * (fabs(b.mid) + b.rad) + ULP * fabs(mid))};
}

/* An upper bound of 1 / |a|. */
static inline double largest_inverse(rough a) {
    return is_nonzero(a) ? bound(1 / (fabs(a.mid) - a.rad)) : INFINITY;
}

static inline rough rough_div(rough a, rough b) {
    double mid = a.mid / b.mid;
    return (rough){mid, bound(largest(rough_sub(a, rough_scaled(mid, b))) * largest_inverse(b))};
}

static inline rough squared_modulus(rough_complex z) {
    return rough_add(rough_mul(z.re, z.re), rough_mul(z.im, z.im));
}

/* The argument of x + iy over pi, to about 1e-4. It is right modulo 2, and is the principal
   value if y is positive. The library's atan2 only chooses the octant. */
static rough half_turns(rough x, rough y) {
    static const double across[9] = {-1, -1, 0, 1, 1, 1, 0, -1, -1};
    static const double up[9] = {0, -1, -1, -1, 0, 1, 1, 1, 0};
    const rough unknown = {0, INFINITY}, inverse_pi = {0.318309886183790672, ULP};
    double eighths = rint(atan2(y.mid, x.mid) * (4 / M_PI));
    if (!(fabs(eighths) <= 4)) return unknown;
    int octant = (int)eighths + 4;
    rough re = rough_add(rough_scaled(across[octant], x), rough_scaled(up[octant], y));
    rough im = rough_sub(rough_scaled(across[octant], y), rough_scaled(up[octant], x));
    rough t = rough_div(im, re), square = rough_mul(t, t);
    double size = largest(t);
    if (sign_of(re) <= 0 || !(size < 0.5)) return unknown;
    /* t - t^3/3 + t^5/5; the series alternates, so the next term bounds the rest. */
    rough series = rough_mul(square, rough_sub(rough_scaled(3, square), rough_from(5)));
    rough angle = rough_div(rough_mul(t, rough_add(rough_from(15), series)), rough_from(15));
    double cube = bound(size * size * size);
    angle.rad = bound(angle.rad + cube * cube * size / 7);
    return rough_add(rough_from(eighths / 4), rough_mul(angle, inverse_pi));
}
