/* A Pade approximant of a path, with one denominator for all coefficients of Q and P.
   It reaches about twice as far as the Taylor series that it is made from. */

#define PADE_ORDER 10
#define POLES 7
/* The steps that are tried: what is left of the path, times powers of STEP_RATIO. */
#define STEP_CHOICES 32
#define STEP_RATIO 0.88
/* A step stays where the series converges: its last term is at most this, relative to the point.
   Further out the approximant may pass on the wrong side of a branch point. */
#define MAX_LAST_TERM 1e-3

typedef struct {
    vec terms[PADE_ORDER + 1][MAX_SIZE + BLOCK];
    vec denominator[POLES + 1];
} Pade;

/* The inverses of the sizes of Q and of P. */
typedef struct { vec q, p; } Units;

INLINE vec sum_of_sizes(const vec *values, int count) {
    vec even = splat(0), odd = count % 2 ? vec_abs(values[count - 1]) : splat(0);
    for (int c = 0; c + 1 < count; c += 2) even += vec_abs(values[c]), odd += vec_abs(values[c + 1]);
    return even + odd;
}

INLINE Units units_of(const Shape *shape, const vec *x) {
    return (Units){1.0 / sum_of_sizes(x, shape->nq), 1.0 / sum_of_sizes(x + shape->nq, shape->np)};
}

INLINE vec size_in(Units units, const Shape *shape, const vec *change) {
    return sum_of_sizes(change, shape->nq) * units.q + sum_of_sizes(change + shape->nq, shape->np) * units.p;
}

/* Choose the denominator that makes the last term of the numerator least; return that term's size. */
static vec fit_denominator(const Shape *shape, Units units, Pade *pade) {
    vec gram[POLES + 1][POLES + 1], *d = pade->denominator, last[MAX_SIZE];
    for (int i = 1; i <= POLES; i++) {
        vec sums[POLES + 1] = {{0}};
        for (int c = 0; c < shape->size; c++) {
            vec unit = c < shape->nq ? units.q : units.p;
            vec weighted = pade->terms[PADE_ORDER - i][c] * (unit * unit);
            for (int j = 0; j <= POLES; j++)
                if (j <= i) sums[j] = vec_mul_add(weighted, pade->terms[PADE_ORDER - j][c], sums[j]);
        }
        for (int j = 0; j < i; j++) gram[i][j] = gram[j][i] = sums[j];
        gram[i][i] = sums[i] * (1 + RIDGE) + 1e-200;
    }
    for (int k = POLES; k > 0; k--) {
        gram[k][k] = 1.0 / gram[k][k];
        for (int i = 1; i < k; i++) {
            vec factor = -gram[k][i] * gram[k][k];
            for (int j = 0; j <= i; j++) gram[i][j] = vec_mul_add(factor, gram[k][j], gram[i][j]);
        }
    }
    d[0] = splat(1);
    for (int k = 1; k <= POLES; k++) {
        vec sum = gram[k][0];
        for (int j = 1; j < k; j++) sum = vec_mul_add(gram[k][j], d[j], sum);
        d[k] = -sum * gram[k][k];
    }
    for (int c = 0; c < shape->size; c++) {
        last[c] = pade->terms[PADE_ORDER][c];
        for (int j = 1; j <= POLES; j++) last[c] = vec_mul_add(d[j], pade->terms[PADE_ORDER - j][c], last[c]);
    }
    return size_in(units, shape, last);
}

/* The longest step up to `limit` that has no pole and no error above `tolerance` on the way. */
static vec longest_step(const Shape *shape, Pade *pade, double tolerance, vec limit) {
    Units units = units_of(shape, pade->terms[0]);
    vec error = fit_denominator(shape, units, pade) / tolerance;
    vec last_term = size_in(units, shape, pade->terms[PADE_ORDER]) / MAX_LAST_TERM;
    vec step = limit * __builtin_pow(STEP_RATIO, STEP_CHOICES), longest = step, power = splat(1);
    mask is_good = step == step;
    for (int k = 0; k < PADE_ORDER; k++) power *= step;
    for (int choice = 0; choice < STEP_CHOICES; choice++) {
        step = choice + 1 < STEP_CHOICES ? step * (1 / STEP_RATIO) : limit;
        power *= __builtin_pow(STEP_RATIO, -PADE_ORDER);
        vec value = pade->denominator[POLES];
        for (int j = POLES - 1; j >= 0; j--) value = vec_mul_add(value, step, pade->denominator[j]);
        is_good &= (error * power < value) & (last_term * power < 1);
        longest = vec_select(is_good, step, longest);
    }
    return longest;
}

static void evaluate_pade(const Shape *shape, const Pade *pade, vec step, mask lanes, vec *x) {
    vec powers[PADE_ORDER + 1], partial[PADE_ORDER + 1], weights[PADE_ORDER + 1];
    sum_denominator(pade->denominator, POLES, PADE_ORDER, step, powers, partial);
    vec inverse = 1.0 / partial[PADE_ORDER];
    for (int k = 1; k <= PADE_ORDER; k++) weights[k] = powers[k] * partial[PADE_ORDER - k] * inverse;
    for (int c = 0; c < shape->size; c++) {
        vec sum = splat(0);
        for (int k = PADE_ORDER; k > 0; k--) sum = vec_mul_add(weights[k], pade->terms[k][c], sum);
        x[c] = vec_select(lanes, pade->terms[0][c] + sum, x[c]);
    }
}
