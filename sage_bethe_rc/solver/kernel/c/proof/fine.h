/* Fine balls: a fixed-point number with 256 binary places, and a radius as in rough.h.

   Midpoints are integers in two's complement, so sums are exact and a product is off by
   less than the last place. One that comes near to overflow gets an infinite radius. */

#define LIMBS 5 /* the last is the whole part */
#define LAST_PLACE 0x1p-256
#define FINE_LIMIT 0x1p60

typedef unsigned __int128 wide;
typedef struct { uint64_t limbs[LIMBS]; double rad; } fine;
typedef struct { fine re, im; } fine_complex;

static inline int64_t whole_part(const fine *a) { return (int64_t)a->limbs[LIMBS - 1]; }

/* An upper bound of the midpoint's size. */
static inline double fine_size(const fine *a) {
    uint64_t flip = whole_part(a) < 0 ? UINT64_MAX : 0;
    int64_t whole = a->limbs[LIMBS - 1] ^ flip, places = (a->limbs[LIMBS - 2] ^ flip) >> 2;
    return bound((double)whole + (double)(places + 1) * 0x1p-62);
}

static inline fine fine_neg(fine a) {
    uint64_t carry = 1;
    for (int k = 0; k < LIMBS; k++) carry = __builtin_add_overflow(~a.limbs[k], carry, &a.limbs[k]);
    return a;
}

static inline fine fine_from(double x) {
    fine a = {{0}, INFINITY};
    double rest = fabs(x);
    if (!(rest < FINE_LIMIT)) return a;
    for (int k = LIMBS - 1; k >= 0 && rest != 0; k--) {
        a.limbs[k] = (uint64_t)rest;
        rest = (rest - (double)a.limbs[k]) * 0x1p64;
    }
    a.rad = rest == 0 ? 0 : LAST_PLACE;
    return x < 0 ? fine_neg(a) : a;
}

static inline rough rough_of(fine a) {
    int is_negative = whole_part(&a) < 0, top = LIMBS - 1;
    if (is_negative) a = fine_neg(a);
    double unit = 1;
    for (; top > 1 && !a.limbs[top]; top--) unit *= 0x1p-64;
    double size = ((double)a.limbs[top] + (double)a.limbs[top - 1] * 0x1p-64) * unit;
    return (rough){is_negative ? -size : size, bound(a.rad + 3 * ULP * size)};
}

/* The midpoint as an exact ball, unless it has overflowed. */
static inline fine centre_of(fine a) {
    if (a.rad < INFINITY) a.rad = 0;
    return a;
}

static inline fine fine_add(fine a, fine b) {
    wide sum = 0;
    for (int k = 0; k < LIMBS; k++) {
        sum = (sum >> 64) + a.limbs[k] + b.limbs[k];
        a.limbs[k] = (uint64_t)sum;
    }
    a.rad = fabs((double)whole_part(&a)) < FINE_LIMIT ? bound(a.rad + b.rad) : INFINITY;
    return a;
}

static inline fine fine_sub(fine a, fine b) { return fine_add(a, fine_neg(b)); }

static inline fine fine_half(fine a) {
    for (int k = 0; k + 1 < LIMBS; k++) a.limbs[k] = a.limbs[k] >> 1 | a.limbs[k + 1] << 63;
    a.limbs[LIMBS - 1] = (uint64_t)(whole_part(&a) >> 1);
    a.rad = bound(0.5 * a.rad + LAST_PLACE);
    return a;
}

static fine fine_mul(fine a, fine b) {
    uint64_t product[2 * LIMBS] = {0};
    for (int i = 0; i < LIMBS; i++) {
        wide sum = 0;
        for (int j = 0; j < LIMBS; j++) {
            sum = (sum >> 64) + (wide)a.limbs[i] * b.limbs[j] + product[i + j];
            product[i + j] = (uint64_t)sum;
        }
        product[i + LIMBS] = (uint64_t)(sum >> 64);
    }
    /* A negative factor was taken as 2^64 too large. */
    uint64_t a_is_negative = whole_part(&a) >> 63, b_is_negative = whole_part(&b) >> 63;
    fine result = {{product[LIMBS - 1]}, 0};
    __int128 rest = 0;
    for (int k = 1; k < LIMBS; k++) {
        rest = (rest >> 64) + product[LIMBS - 1 + k] - (b.limbs[k - 1] & a_is_negative) -
               (a.limbs[k - 1] & b_is_negative);
        result.limbs[k] = (uint64_t)rest;
    }
    double a_size = fine_size(&a), b_size = fine_size(&b);
    result.rad = bound(a_size * b.rad + a.rad * (b_size + b.rad) + LAST_PLACE);
    if (!(a_size * b_size < 0.5 * FINE_LIMIT)) result.rad = INFINITY;
    return result;
}

/* Long division, a double at a time; what is left over gives the radius. */
static fine fine_div(fine a, fine b) {
    fine quotient = fine_from(0);
    rough divisor = rough_of(b), rest = rough_of(a);
    for (int round = 0; round <= LIMBS; round++) {
        quotient = centre_of(fine_add(quotient, fine_from(rest.mid / divisor.mid)));
        rest = rough_of(fine_sub(a, fine_mul(quotient, b)));
    }
    quotient.rad = bound(largest(rest) * largest_inverse(divisor));
    return quotient;
}

static inline fine fine_from_pair(double high, double low) { return fine_add(fine_from(high), fine_from(low)); }
