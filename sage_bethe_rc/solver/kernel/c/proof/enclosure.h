/* From a record's roots, as guesses, to balls that are proved to hold those of a solution.

   Some root of Q is within l |Q / Q'| of any point, so l disjoint discs of that size hold one
   each. A disc that is its own mirror image, in a mirror of Q, holds a root on that mirror. */

#define MAX_ROOT_STEPS 8
#define ROOT_GUESS_ERROR 1e-12

typedef struct {
    int length, count;
    fine_complex roots[MAX_PROOF_MAGNONS];
    fine energy;
    /* What is exact. A real root is its own conjugate. */
    int conjugate[MAX_PROOF_MAGNONS], is_imaginary[MAX_PROOF_MAGNONS], is_singular[MAX_PROOF_MAGNONS];
    int has_singular_pair;
} Enclosure;

static inline rough_complex rough_complex_of(fine_complex z) {
    return (rough_complex){rough_of(z.re), rough_of(z.im)};
}

static int has_guess_near(int count, const double *high, double x, double y) {
    for (int k = 0; k < count; k++)
        if (fabs(high[2 * k] - x) + fabs(high[2 * k + 1] - y) < ROOT_GUESS_ERROR) return 1;
    return 0;
}

/* Take the centres, and what is to be proved exact, from the record. */
static int take_guesses(Enclosure *found, const double *high, const double *low) {
    found->has_singular_pair = 0;
    for (int k = 0; k < found->count; k++) {
        double x = high[2 * k], y = high[2 * k + 1];
        found->conjugate[k] = -1;
        for (int j = 0; j < found->count; j++) {
            if (high[2 * j] != x || high[2 * j + 1] != -y) continue;
            if (found->conjugate[k] >= 0) return 0;
            found->conjugate[k] = j;
        }
        if (found->conjugate[k] < 0) return 0;
        found->is_imaginary[k] = x == 0;
        found->is_singular[k] = x == 0 && fabs(y) == 0.5 && low[2 * k] == 0 && low[2 * k + 1] == 0;
        found->has_singular_pair |= found->is_singular[k];
        found->roots[k].re = centre_of(fine_from_pair(x, x == 0 ? 0 : low[2 * k]));
        found->roots[k].im = centre_of(fine_from_pair(y, y == 0 ? 0 : low[2 * k + 1]));
    }
    for (int k = 0; k < found->count; k++)
        if (found->is_singular[k] != found->is_singular[found->conjugate[k]]) return 0;
    return 1;
}

static void guess_polynomial(const Enclosure *found, fine *q) {
    fine_complex product[MAX_PROOF_MAGNONS + 1] = {{fine_from(1), fine_from(0)}}; /* from the top */
    for (int k = 0; k < found->count; k++)
        for (int m = k + 1; m > 0; m--) {
            fine_complex term = fine_times(product[m - 1], found->roots[k]);
            product[m] = (fine_complex){fine_sub(product[m].re, term.re), fine_sub(product[m].im, term.im)};
        }
    for (int m = 0; m <= found->count; m++) q[m] = centre_of(product[found->count - m].re);
}

/* Refine root k, and give it the radius of a disc that holds a root of every Q in the balls. */
static void enclose_root(const Pair *pair, const rough *derivative, Enclosure *found, int k) {
    fine_complex *z = &found->roots[k];
    int degree = pair->magnons, is_real = found->conjugate[k] == k;
    for (int round = 0;; round++) {
        rough_complex value = rough_complex_of(fine_value(pair->coefficients, degree + 1, *z));
        rough_complex slope = rough_value(derivative, degree, rough_complex_of(*z));
        rough norm = squared_modulus(slope);
        rough_complex step = rough_times(value, (rough_complex){slope.re, rough_neg(slope.im)});
        step = (rough_complex){rough_div(step.re, norm), rough_div(step.im, norm)};
        double moved = fabs(step.re.mid) + fabs(step.im.mid);
        if (round == MAX_ROOT_STEPS || !(moved > 4 * (step.re.rad + step.im.rad))) {
            double radius = bound(degree * (largest(step.re) + largest(step.im)));
            z->re.rad = z->im.rad = radius;
            return;
        }
        if (!found->is_imaginary[k]) z->re = centre_of(fine_sub(z->re, fine_from(step.re.mid)));
        if (!is_real) z->im = centre_of(fine_sub(z->im, fine_from(step.im.mid)));
    }
}

static int are_disjoint(const Enclosure *found) {
    rough_complex roots[MAX_PROOF_MAGNONS];
    for (int k = 0; k < found->count; k++) {
        roots[k] = rough_complex_of(found->roots[k]);
        if (!(roots[k].re.rad + roots[k].im.rad < INFINITY)) return 0;
        for (int j = 0; j < k; j++)
            if (!is_nonzero(rough_sub(roots[k].re, roots[j].re)) && !is_nonzero(rough_sub(roots[k].im, roots[j].im)))
                return 0;
    }
    return 1;
}

/* For even N, parity turns W(0) = 0 into Q(i/2) P(i/2) = 0. */
static int is_proved_singular(const Pair *pair) {
    const fine *p = pair->coefficients + terms_of_q(pair);
    fine_complex value = fine_value(p, terms_of_p(pair), (fine_complex){fine_from(0), fine_from(0.5)});
    return pair->is_symmetric && pair->length % 2 == 0 &&
           (is_nonzero(rough_of(value.re)) || is_nonzero(rough_of(value.im)));
}

/* E = Im S'(i/2) / S(i/2), for the polynomial S of the regular roots; a singular pair adds -1. */
static fine enclose_energy(const Enclosure *found) {
    fine_complex value = {fine_from(1), fine_from(0)}, slope = {fine_from(0), fine_from(0)};
    for (int k = 0; k < found->count; k++) {
        if (found->is_singular[k]) continue;
        fine_complex factor = {fine_neg(found->roots[k].re), fine_sub(fine_from(0.5), found->roots[k].im)};
        slope = fine_times(slope, factor);
        slope = (fine_complex){fine_add(slope.re, value.re), fine_add(slope.im, value.im)};
        value = fine_times(value, factor);
    }
    fine_complex conjugate = {value.re, fine_neg(value.im)};
    fine regular = fine_div(fine_times(slope, conjugate).im, fine_times(value, conjugate).re);
    return fine_sub(regular, fine_from(found->has_singular_pair));
}

static int enclose_roots(const Pair *pair, Enclosure *found, const double *high) {
    rough derivative[MAX_PROOF_MAGNONS];
    for (int m = 1; m <= found->count; m++) derivative[m - 1] = rough_scaled(m, rough_of(pair->coefficients[m]));
    if (found->has_singular_pair && !is_proved_singular(pair)) return 0;
    for (int k = 0; k < found->count; k++) {
        if (found->is_imaginary[k] && !pair->is_symmetric) return 0;
        if (high[2 * k + 1] < 0 || found->is_singular[k]) continue;
        enclose_root(pair, derivative, found, k);
        if (found->conjugate[k] != k)
            found->roots[found->conjugate[k]] = (fine_complex){found->roots[k].re, fine_neg(found->roots[k].im)};
    }
    if (!are_disjoint(found)) return 0;
    for (int k = 0; k < found->count; k++) {
        if (found->is_imaginary[k]) found->roots[k].re.rad = 0;
        if (found->conjugate[k] == k) found->roots[k].im.rad = 0;
    }
    return 1;
}

/* Return whether `found` is proved to hold a physical solution and its energy. The caller must
   still check that it is where the record says. */
static int enclose_solution(int length, int magnons, const double *high, const double *low, Enclosure *found) {
    Pair pair = {.length = length, .magnons = magnons, .is_symmetric = 1};
    found->length = length, found->count = magnons;
    if (!take_guesses(found, high, low)) return 0;
    for (int k = 0; k < magnons; k++)
        pair.is_symmetric &= has_guess_near(magnons, high, -high[2 * k], high[2 * k + 1]);
    guess_polynomial(found, pair.coefficients);
    if (!isolate_pair(&pair) || !enclose_roots(&pair, found, high)) return 0;
    found->energy = enclose_energy(found);
    return 1;
}

static int is_within(fine ball, double high, double low, double error) {
    return largest(rough_of(fine_sub(ball, fine_from_pair(high, low)))) <= error;
}

static int roots_are_within(const Enclosure *found, const double *high, const double *low, double error) {
    for (int k = 0; k < found->count; k++)
        if (!is_within(found->roots[k].re, high[2 * k], low[2 * k], error) ||
            !is_within(found->roots[k].im, high[2 * k + 1], low[2 * k + 1], error))
            return 0;
    return 1;
}
