/* Bethe's quantum numbers and the order of the real parts, from the roots of spin 1/2 alone. */
#include "../links.h"

#define LINKED 1e-8           /* smaller deviations come from the Bethe equations */
#define LINK_ERROR 1e-6       /* relative; each factor is above LINKED and known to EXACT / 100 */

static double re(const Solution *s, int k) { return s->z[k].x; }
static double im(const Solution *s, int k) { return s->z[k].y; }
static int is_singular(Root z) { return z.x == 0 && fabs(z.y) == 0.5 && z.y_low == 0; }
static Root mirrored(Root z) { return (Root){-z.x, z.y, -z.x_low, z.y_low}; }

static int has_root_at(const Root *roots, int count, Root z) {
    for (int k = 0; k < count; k++)
        if (fabs((roots[k].x - z.x) + (roots[k].x_low - z.x_low)) < EXACT &&
            fabs((roots[k].y - z.y) + (roots[k].y_low - z.y_low)) < EXACT)
            return 1;
    return 0;
}

/* Make exact what is exact in a solution: real roots, conjugates, parity, the pair +-i/2. */
static int tidy_roots(Solution *s, double *high, double *low) {
    Root found[MAX_MAGNONS];
    int magnons = s->count, symmetric = 1, count = 0;
    for (int k = 0; k < magnons; k++) found[k] = load_root(high, low, k);
    for (int k = 0; k < magnons && symmetric; k++)
        symmetric = has_root_at(found, magnons, mirrored(conjugate(found[k])));
    for (int k = 0; k < magnons; k++) {
        Root z = found[k];
        if (!has_root_at(found, magnons, conjugate(z))) return 0;
        if (fabs(z.y) < EXACT) z.y = z.y_low = 0;
        if (z.y < 0) continue;
        if (fabs(z.x) < EXACT) {
            /* Rare, as at N = 9, and left to more precision. */
            if (!symmetric) return 0;
            z.x = z.x_low = 0;
            if (fabs((z.y - 0.5) + z.y_low) < EXACT) z.y = 0.5, z.y_low = 0;
        }
        /* Mirror images agree to the last bit, or noise would break the ties between them. */
        if (symmetric && z.x < 0) continue;
        for (int sides = 1 + (symmetric && z.x > 0); sides; sides--, z = mirrored(z)) {
            insert_root(s->z, count++, z);
            if (z.y > 0) insert_root(s->z, count++, conjugate(z));
        }
    }
    if (count != magnons) return 0;
    for (int k = 0; k < magnons; k++) store_root(high, low, k, s->z[k]);
    return 1;
}

static int find_links(Solution *s) {
    for (int k = 0; k < s->count; k++) s->below[k] = s->above[k] = NONE, s->deviation[k] = 0;
    for (int k = 0; k < s->count; k++)
        for (int j = k; j < s->count; j++) {
            if (re(s, k) == re(s, j) && im(s, k) == -im(s, j)) s->conjugate[k] = j, s->conjugate[j] = k;
            if (fabs(re(s, k) - re(s, j)) > 2 * LINKED || size_of(apart(s->z[k], s->z[j], -1)) > LINKED)
                continue;
            if (!add_link(s, k, j)) return 0;
        }
    return 1;
}

static number deviation_from_equation(const Solution *s, int length, int k) {
    number ratio = moved(s->z[k], -0.5) / moved(s->z[k], 0.5), product = 1, divisor = 1;
    for (int power = length; power; power /= 2, ratio *= ratio)
        if (power % 2) product *= ratio;
    for (int j = 0; j < s->count; j++) {
        if (j != k) product *= gap(s, k, j, 1);
        if (j != k && j != s->below[k]) divisor *= gap(s, k, j, -1);
    }
    return size_of(product) > SMALLEST_LINK ? product / divisor : NAN;
}

static int find_deviations(Solution *s, int length) {
    for (int k = 0; k < s->count; k++) {
        int j = s->below[k];
        if (j == NONE) continue;
        if (is_singular(s->z[k]) && is_singular(s->z[j])) {
            s->deviation[k] = 0;
        } else if (s->conjugate[j] < k) {
            s->deviation[k] = -conj(s->deviation[s->conjugate[j]]);
        } else {
            if (!(size_of(moved(s->z[k], -0.5)) * LINK_ERROR > 100 * length * s->error)) return 0;
            number deviation = deviation_from_equation(s, length, k);
            if (!fits_link(s, k, deviation, LINK_ERROR)) return 0;
            s->deviation[k] = re(s, k) == 0 || s->conjugate[k] == j ? cimag(deviation) * I : deviation;
        }
    }
    return 1;
}

/* Re(z_k - z_j) summed along the links from k down to j or its conjugate, if they lead there. */
static int linked_real_gap(const Solution *s, int k, int j, double *sum, double *doubt) {
    double total = 0, sizes = 0;
    for (; s->below[k] != NONE; k = s->below[k]) {
        total += creal(s->deviation[k]), sizes += size_of(s->deviation[k]);
        if (s->below[k] == j || s->below[k] == s->conjugate[j]) {
            *sum = total, *doubt = LINK_ERROR * sizes;
            return 1;
        }
    }
    return 0;
}

/* Re(z_k - z_j) with its true sign, or NaN. */
static double real_gap(const Solution *s, int k, int j) {
    if (j == k || j == s->conjugate[k] || (re(s, k) == 0 && re(s, j) == 0)) return 0;
    if (im(s, k) < 0) k = s->conjugate[k];
    if (im(s, j) < 0) j = s->conjugate[j];
    double value = creal(apart(s->z[k], s->z[j], 0)), doubt = 4 * s->error;
    if (fabs(value) < MAX_MAGNONS * LINKED && !linked_real_gap(s, k, j, &value, &doubt) &&
        linked_real_gap(s, j, k, &value, &doubt))
        value = -value;
    return fabs(value) > doubt ? value : NAN;
}

/* atan2(y, x) to within 1e-9, for y != 0; the library's last digits would cost ten times as much. */
static double quick_angle(double y, double x) {
    double across = fabs(x), up = fabs(y);
    /* Turned by -pi/4 and halved, the angle is at most pi/8. */
    double tangent = (up - across) / (up + across), t = tangent / (1 + sqrt(1 + tangent * tangent));
    double series = 0;
    for (int power = 19; power > 0; power -= 2) series = 1.0 / power - t * t * series;
    double from_vertical = M_PI / 4 - 2 * t * series;
    return copysign(M_PI / 2 - copysign(from_vertical, x), y);
}

/* Re Arctan(x + iy) / pi, given y - 1 and y + 1; it is 0 on the imaginary axis. */
static double mean_arctan(double x, double y_minus, double y_plus) {
    return x == 0 ? 0 : quick_angle(2 * x, -y_minus * y_plus - x * x) * (0.5 / M_PI);
}

int decide_wronskian(int length, int magnons, double *high, double *low, double error, Phases phases) {
    Solution solution, *s = &solution;
    double mean[MAX_MAGNONS];
    int cuts[MAX_MAGNONS];
    int16_t *order = phases.order;
    s->count = magnons, s->error = error;
    if (!(error < EXACT / 100) || !tidy_roots(s, high, low) || !find_links(s) || !find_deviations(s, length))
        return 0;
    for (int k = 0; k < magnons; k++) {
        double x = 2 * re(s, k);
        double y_minus = 2 * cimag(moved(s->z[k], -0.5)), y_plus = 2 * cimag(moved(s->z[k], 0.5));
        mean[k] = length * mean_arctan(x, y_minus, y_plus);
        cuts[k] = x == 0 ? length * on_cut(y_minus, y_plus) : 0;
        order[k] = (x > 0) - (x < 0);
    }
    for (int k = 0; k < magnons; k++)
        for (int j = k + 1; j < magnons; j++) {
            double x = real_gap(s, k, j);
            double y_minus = cimag(gap(s, k, j, -1)), y_plus = cimag(gap(s, k, j, 1));
            if (isnan(x)) return 0;
            double angle = mean_arctan(x, y_minus, y_plus);
            int cut = x == 0 ? on_cut(y_minus, y_plus) : 0;
            mean[k] -= angle, mean[j] += angle;
            cuts[k] -= cut, cuts[j] += cut;
            /* The outer of two roots on one side counts the inner, unless that is a conjugate. */
            int side = (re(s, k) > 0 && re(s, j) > 0) - (re(s, k) < 0 && re(s, j) < 0);
            if (side * x > 0 && im(s, j) >= 0) order[k] += side;
            if (side * x < 0 && im(s, k) >= 0) order[j] += side;
        }
    for (int k = 0; k < magnons; k++)
        if (!store_quantum_number(phases, k, is_singular(s->z[k]), mean[k], cuts[k], length + magnons - 1)) return 0;
    return 1;
}
