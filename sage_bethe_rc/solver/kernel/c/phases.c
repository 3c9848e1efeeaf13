/* Bethe's quantum numbers and the order of the real parts, from the roots alone.

   J depends on the side of a cut on which a difference of roots lies, and in a string
   the deviation z_k - z_j - i can be far below the error of the roots. Such a link takes
   its deviation from the Bethe equation of the upper root, as a product, from the top down. */
#include <complex.h>

#include "kernel.h"

#define LINKED 1e-8           /* smaller deviations come from the Bethe equations */
#define LINK_ERROR 1e-6       /* relative; each factor is above LINKED and known to EXACT / 100 */
#define SMALLEST_LINK 1e-250  /* well clear of underflow */
#define J_ERROR 1e-4
#define NONE (-1)

typedef struct {
    int length, count;
    const double *high, *low;
    double error;
    int conjugate[MAX_MAGNONS], below[MAX_MAGNONS], above[MAX_MAGNONS];
    double complex deviation[MAX_MAGNONS]; /* z_k - z_below - i */
} Solution;

static double re(const Solution *s, int k) { return s->high[2 * k]; }
static double im(const Solution *s, int k) { return s->high[2 * k + 1]; }

static int is_singular(const Solution *s, int k) {
    return re(s, k) == 0 && fabs(im(s, k)) == 0.5 && s->low[2 * k + 1] == 0;
}

/* z_k + i * shift, for shift = +-1/2. */
static double complex moved(const Solution *s, int k, double shift) {
    return re(s, k) + ((im(s, k) + shift) + s->low[2 * k + 1]) * I;
}

/* z_k - z_j + i * shift, rounded only after the cancellation. */
static double complex measured_gap(const Solution *s, int k, int j, double shift) {
    double a = im(s, k), b = -im(s, j), sum = a + b, from_b = sum - a;
    double lost = (a - (sum - from_b)) + (b - from_b) + (s->low[2 * k + 1] - s->low[2 * j + 1]);
    return (re(s, k) - re(s, j)) + (s->low[2 * k] - s->low[2 * j]) + ((sum + shift) + lost) * I;
}

static double complex gap(const Solution *s, int k, int j, double shift) {
    if (shift < 0 && s->below[k] == j) return s->deviation[k];
    if (shift > 0 && s->above[k] == j) return -s->deviation[j];
    return measured_gap(s, k, j, shift);
}

static double size_of(double complex z) { return fabs(creal(z)) + fabs(cimag(z)); }

static int find_links(Solution *s) {
    for (int k = 0; k < s->count; k++) s->below[k] = s->above[k] = NONE;
    for (int k = 0; k < s->count; k++)
        for (int j = k; j < s->count; j++) {
            if (re(s, k) == re(s, j) && im(s, k) == -im(s, j)) s->conjugate[k] = j, s->conjugate[j] = k;
            if (fabs(re(s, k) - re(s, j)) > 2 * LINKED || size_of(measured_gap(s, k, j, -1)) > LINKED)
                continue;
            if (s->below[k] != NONE || s->above[j] != NONE) return 0;
            s->below[k] = j, s->above[j] = k;
        }
    return 1;
}

static double complex deviation_from_equation(const Solution *s, int k) {
    double complex ratio = moved(s, k, -0.5) / moved(s, k, 0.5), product = 1, divisor = 1;
    for (int power = s->length; power; power /= 2, ratio *= ratio)
        if (power % 2) product *= ratio;
    for (int j = 0; j < s->count; j++) {
        if (j != k) product *= gap(s, k, j, 1);
        if (j != k && j != s->below[k]) divisor *= gap(s, k, j, -1);
    }
    return size_of(product) > SMALLEST_LINK ? product / divisor : NAN;
}

static int find_deviations(Solution *s) {
    for (int k = 0; k < s->count; k++) {
        int j = s->below[k];
        if (j == NONE) continue;
        if (is_singular(s, k) && is_singular(s, j)) {
            s->deviation[k] = 0;
        } else if (s->conjugate[j] < k) {
            s->deviation[k] = -conj(s->deviation[s->conjugate[j]]);
        } else {
            if (!(size_of(moved(s, k, -0.5)) * LINK_ERROR > 100 * s->length * s->error)) return 0;
            double complex deviation = deviation_from_equation(s, k);
            double doubt = 4 * s->error + LINK_ERROR * size_of(deviation);
            if (!(size_of(deviation - measured_gap(s, k, j, -1)) <= doubt)) return 0;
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
    double value = creal(measured_gap(s, k, j, 0)), doubt = 4 * s->error;
    if (fabs(value) < MAX_MAGNONS * LINKED && !linked_real_gap(s, k, j, &value, &doubt) &&
        linked_real_gap(s, j, k, &value, &doubt))
        value = -value;
    return fabs(value) > doubt ? value : NAN;
}

/* atan2(y, x) to within 1e-9, for y != 0; the library's last digits would cost ten times as much. */
static double rough_angle(double y, double x) {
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
    return x == 0 ? 0 : rough_angle(2 * x, -y_minus * y_plus - x * x) * (0.5 / M_PI);
}

/* What the paper's cuts add to it, in halves. */
static int on_cut(double x, double y_minus, double y_plus) {
    return x == 0 ? (y_minus > 0) - (y_plus < 0) : 0;
}

int decide_phases(int length, int magnons, const double *high, const double *low, double error,
                  uint8_t *singular, int32_t *twice_j, int32_t *mean_quarters, int16_t *order) {
    Solution solution = {.length = length, .count = magnons, .high = high, .low = low, .error = error};
    const Solution *s = &solution;
    double mean[MAX_MAGNONS];
    if (!find_links(&solution) || !find_deviations(&solution)) return 0;
    for (int k = 0; k < magnons; k++) {
        double x = 2 * re(s, k);
        double y_minus = 2 * cimag(moved(s, k, -0.5)), y_plus = 2 * cimag(moved(s, k, 0.5));
        mean[k] = length * mean_arctan(x, y_minus, y_plus);
        twice_j[k] = length * on_cut(x, y_minus, y_plus);
        order[k] = (x > 0) - (x < 0);
    }
    for (int k = 0; k < magnons; k++)
        for (int j = k + 1; j < magnons; j++) {
            double x = real_gap(s, k, j);
            double y_minus = cimag(gap(s, k, j, -1)), y_plus = cimag(gap(s, k, j, 1));
            if (isnan(x)) return 0;
            double angle = mean_arctan(x, y_minus, y_plus);
            int cut = on_cut(x, y_minus, y_plus);
            mean[k] -= angle, mean[j] += angle;
            twice_j[k] -= cut, twice_j[j] += cut;
            /* The outer of two roots on one side counts the inner, unless that is a conjugate. */
            int side = (re(s, k) > 0 && re(s, j) > 0) - (re(s, k) < 0 && re(s, j) < 0);
            if (side * x > 0 && im(s, j) >= 0) order[k] += side;
            if (side * x < 0 && im(s, k) >= 0) order[j] += side;
        }
    for (int k = 0; k < magnons; k++) {
        double quarters = rint(4 * mean[k]);
        if (!(fabs(4 * mean[k] - quarters) < J_ERROR)) return 0;
        mean_quarters[k] = (int32_t)quarters;
        singular[k] = is_singular(s, k);
        twice_j[k] = singular[k] ? 0 : twice_j[k] + mean_quarters[k] / 2;
        if (!singular[k] && (mean_quarters[k] % 2 || (twice_j[k] + length + magnons) % 2 == 0)) return 0;
    }
    return 1;
}
