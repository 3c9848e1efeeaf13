/* Template: half the Wronskian, W(Q, P) / 2 = Im[z Q(u + i/2) P(u - i/2)], with z from the twist.
   A point x holds the nq coefficients of Q and then the np of P. */

#ifndef WRONSKIAN_SHARED
#define WRONSKIAN_SHARED

#define MAX_SIZE (MAX_LENGTH + 3)
#define BLOCK 4 /* products that share one load */

typedef struct {
    int nq, np, size, equations, is_twisted;
    int lowest; /* the first coefficient of W that is not always 0 */
    const Wronskian *leg;
    /* [m][k]: the coefficient of u^m in (u + i/2)^(m + k), without its factor i for odd k. */
    double shift[MAX_SIZE][MAX_SIZE];
} Shape;

static void set_shape(Shape *shape, const Wronskian *leg) {
    shape->leg = leg, shape->is_twisted = leg->is_twisted;
    shape->nq = leg->magnons + 1;
    shape->np = leg->length - leg->magnons + 2 - leg->is_twisted;
    shape->size = shape->nq + shape->np;
    shape->equations = leg->length + 1;
    for (shape->lowest = 0; !leg->start[3 * shape->lowest];) shape->lowest++;
    int longest = shape->nq > shape->np ? shape->nq : shape->np;
    for (int m = 0; m < longest; m++)
        for (int k = 0; m + k < longest; k++) {
            double lower = m ? shape->shift[m - 1][k] : 0;
            shape->shift[m][k] = k ? lower + (k % 2 ? 0.5 : -0.5) * shape->shift[m][k - 1] : 1;
        }
}
#endif

/* z Q(u + i/2) and P(u + i/2), laid out like a point and followed by zeros. */
typedef struct { real re, im; } R(Complex);
typedef R(Complex) R(Shifted)[MAX_SIZE + BLOCK];

/* The number that three doubles add up to. */
INLINE real R(of_parts)(const double *parts) {
    real sum = R(from)(splat(parts[0]));
    return R(add)(R(add)(sum, R(from)(splat(parts[1]))), R(from)(splat(parts[2])));
}

/* Multiply `count` values by z, or with the sign -1 by its conjugate. */
INLINE void R(turn)(const Shape *shape, int sign, int count, R(Complex) *values) {
    real cosine = R(of_parts)(shape->leg->turn), sine = R(of_parts)(shape->leg->turn + 3), zero = R(from)(splat(0));
    if (sign < 0) sine = R(neg)(sine);
    for (R(Complex) *z = values; z < values + count; z++)
        *z = (R(Complex)){R(mul_add)(cosine, z->re, R(mul_add)(R(neg)(sine), z->im, zero)),
                          R(mul_add)(cosine, z->im, R(mul_add)(sine, z->re, zero))};
}

static void R(shift)(const Shape *shape, const real *x, R(Shifted) out) {
    real zero = R(from)(splat(0));
    for (int index = 0; index < shape->size; index++) {
        int in_p = index >= shape->nq, terms = (in_p ? shape->size : shape->nq) - index;
        const double *weights = shape->shift[in_p ? index - shape->nq : index];
        real re = x[index], im = zero;
        for (int k = 1; k < terms; k += 2) {
            im = R(scale_add)(splat(weights[k]), x[index + k], im);
            if (k + 1 < terms) re = R(scale_add)(splat(weights[k + 1]), x[index + k + 1], re);
        }
        out[index].re = re;
        out[index].im = im;
    }
    for (int index = shape->size; index < shape->size + BLOCK; index++)
        out[index].re = out[index].im = zero;
    if (shape->is_twisted) R(turn)(shape, 1, shape->nq, out);
}

/* out = -sum over j of W(Q_j, P_(pairs - 1 - j)) / 2, with zeros for the gauge rows.
   `out` has room for MAX_SIZE + BLOCK entries. */
static void R(minus_wronskians)(const Shape *shape, R(Shifted) *points, int pairs, real *out) {
    real zero = R(from)(splat(0));
    for (int m = 0; m < shape->size + BLOCK; m++) out[m] = zero;
    for (int a = 0; a < shape->nq; a++)
        for (int b = 0; b < shape->np; b += BLOCK) {
            real plus[BLOCK], minus[BLOCK];
            for (int k = 0; k < BLOCK; k++) plus[k] = out[a + b + k], minus[k] = zero;
            for (int j = 0; j < pairs; j++) {
                real re = points[j][a].re, im = R(neg)(points[j][a].im);
                for (int k = 0; k < BLOCK; k++) {
                    plus[k] = R(mul_add)(re, points[pairs - 1 - j][shape->nq + b + k].im, plus[k]);
                    minus[k] = R(mul_add)(im, points[pairs - 1 - j][shape->nq + b + k].re, minus[k]);
                }
            }
            for (int k = 0; k < BLOCK; k++) out[a + b + k] = R(add)(plus[k], minus[k]);
        }
}
