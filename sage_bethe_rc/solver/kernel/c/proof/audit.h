/* A second look at the final balls, by other formulas, as python-flint's certificates have it.
   These tests prove nothing: they are what a wrong step cannot pass. */

#include <complex.h>

#define AUDIT_ERROR 1e-9

static int may_be_equal(rough_complex a, rough_complex b) {
    rough re = rough_sub(a.re, b.re), im = rough_sub(a.im, b.im);
    return fabs(re.mid) <= re.rad && fabs(im.mid) <= im.rad && re.rad + im.rad < INFINITY;
}

/* z_k - z_j + i shift, and z_k + i shift. */
static rough_complex gap_of(const Enclosure *found, int k, int j, double shift) {
    return (rough_complex){real_gap(found, k, j), height_gap(found, k, j, shift)};
}

static rough_complex moved_root(const Enclosure *found, int k, double shift) {
    return (rough_complex){rough_of(found->roots[k].re), height_of(found, k, shift)};
}

static rough_complex side_of_equation(const Enclosure *found, int k, double sign) {
    rough_complex product = {rough_from(1), rough_from(0)}, power = moved_root(found, k, 0.5 * sign);
    for (int rest = found->length; rest; rest /= 2, power = rough_times(power, power))
        if (rest % 2) product = rough_times(product, power);
    for (int j = 0; j < found->count; j++)
        if (j != k) product = rough_times(product, gap_of(found, k, j, -sign));
    return product;
}

static int audit_roots(const Enclosure *found) {
    rough_complex roots[MAX_PROOF_MAGNONS];
    for (int k = 0; k < found->count; k++) roots[k] = rough_complex_of(found->roots[k]);
    for (int k = 0; k < found->count; k++) {
        rough_complex z = roots[k];
        int equals = 0, conjugates = 0, opposites = 0, has_parity = 0;
        for (int j = 0; j < found->count; j++) {
            equals += may_be_equal(roots[j], z);
            conjugates += may_be_equal(roots[j], (rough_complex){z.re, rough_neg(z.im)});
            opposites += may_be_equal(roots[j], (rough_complex){rough_neg(z.re), rough_neg(z.im)});
            has_parity |= found->is_imaginary[j];
        }
        if (!(z.re.rad + z.im.rad < AUDIT_ERROR) || equals != 1 || conjugates != 1 || opposites < has_parity ||
            !may_be_equal(side_of_equation(found, k, 1), side_of_equation(found, k, -1)))
            return 0;
    }
    return 1;
}

static double complex midpoint_of(rough_complex z) { return z.re.mid + z.im.mid * I; }

/* The argument over pi of 1 + iw, given w - i. */
static double audited_angle(rough_complex lowered, int is_level) {
    return is_level ? lowered.im.mid > 0 : atan2(lowered.re.mid, -lowered.im.mid) / M_PI;
}

static int audit_quantum_numbers(const Enclosure *found, const Record *record) {
    double sums[2][MAX_PROOF_MAGNONS] = {{0}}; /* off the imaginary axis, and on it */
    const int16_t *order = record->order;
    for (int k = 0; k < found->count; k++) {
        rough_complex raised = moved_root(found, k, 0.5), opposite = {rough_neg(raised.re), rough_neg(raised.im)};
        int is_level = order[k] == 0;
        if (sign_of(raised.re) != (order[k] > 0) - (order[k] < 0)) return 0;
        sums[is_level][k] += found->length * (audited_angle(moved_root(found, k, -0.5), is_level) -
                                              audited_angle(opposite, is_level));
        for (int j = 0; j < found->count; j++) {
            if (j == k) continue;
            rough_complex gap = gap_of(found, k, j, -1);
            if (sign_of(gap.re) != (order[k] > order[j]) - (order[k] < order[j])) return 0;
            is_level = order[k] == order[j];
            double angle = audited_angle(gap, is_level);
            sums[is_level][k] -= angle, sums[is_level][j] += angle;
        }
    }
    for (int k = 0; k < found->count; k++) {
        double twice_j = record->singular[k] ? 0 : sums[0][k] + sums[1][k];
        if (!(fabs(twice_j - record->twice_j[k]) < 0.2 && fabs(2 * sums[0][k] - record->mean_quarters[k]) < 0.4))
            return 0;
    }
    return 1;
}

static int audit_energy(const Enclosure *found) {
    rough rest = rough_add(rough_of(found->energy), rough_from(found->has_singular_pair));
    for (int k = 0; k < found->count; k++) {
        rough_complex raised = moved_root(found, k, 0.5);
        if (!found->is_singular[k]) rest = rough_add(rest, rough_div(raised.im, squared_modulus(raised)));
    }
    return fabs(rest.mid) <= rest.rad && rest.rad < INFINITY;
}

/* For a singular solution this is the condition of Nepomechie and Wang. */
static int audit_momentum(const Enclosure *found, int64_t momentum) {
    double complex turn = found->has_singular_pair ? -1 : 1;
    for (int k = 0; k < found->count; k++)
        if (!found->is_singular[k])
            turn *= midpoint_of(moved_root(found, k, 0.5)) / midpoint_of(moved_root(found, k, -0.5));
    return cabs(turn - cexp(2 * M_PI * momentum / found->length * I)) < AUDIT_ERROR;
}
