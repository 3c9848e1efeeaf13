/* Newton's method at the end of a path, with residuals in double-doubles, and the energy. */
#include "polish.h"

#define MAX_CORRECTIONS 8
#define ROUNDING 0x1p-102 /* of one complex operation */

/* value * 2^exponent: the N-th powers are far outside the range of doubles. */
typedef struct { dd value; int exponent; } Wide;

static dd lane(dd z, int k) { return (dd){splat(z.hi[k]), splat(z.lo[k])}; }
static dd scaled(dd z, double factor) { return (dd){z.hi * factor, z.lo * factor}; }

static dd times(dd a, dd b) {
    dd turned = {{-b.hi[1], b.hi[0]}, {-b.lo[1], b.lo[0]}};
    return dd_add(dd_mul(lane(a, 0), b), dd_mul(lane(a, 1), turned));
}

static dd over(dd a, dd b) {
    dd squares = dd_mul(b, b);
    return dd_mul(times(a, conjugate_of(b)), dd_inverse(dd_add(lane(squares, 0), lane(squares, 1))));
}

static Wide wide_times(Wide a, Wide b) {
    Wide product = {times(a.value, b.value), a.exponent + b.exponent};
    double size = size_of(rounded(product.value));
    if (size > 0x1p100 || size < 0x1p-100) {
        int exponent;
        frexp(size, &exponent);
        product = (Wide){scaled(product.value, ldexp(1, -exponent)), product.exponent + exponent};
    }
    return product;
}

static Wide wide_power(Wide base, int power) {
    if (power == 1) return base;
    Wide half = wide_power(base, power / 2), square = wide_times(half, half);
    return power % 2 ? wide_times(square, base) : square;
}

/* A product, with the sum of |d log / dz| over its factors, and its relative rounding error. */
typedef struct { Wide value; double sensitivity, noise; } Product;

static void multiply(Product *product, dd numerator, dd denominator, int power, double size) {
    double slope = power * (1 / cabs(rounded(numerator)) + 1 / cabs(rounded(denominator)));
    product->value = wide_times(product->value, wide_power((Wide){over(numerator, denominator), 0}, power));
    product->sensitivity += slope;
    product->noise += ROUNDING * (4 * power + slope * size);
}

/* Multiply by the right side over the left side of the equation of root k, without rungs. */
static void multiply_by_equation(Product *product, const End *end, int k) {
    const dd *z = end->z, zero = widened(0);
    const int *below = end->ladders.below;
    double size = 1 + size_of(end->roots.z[k]);
    multiply(product, shifted_gap(z[k], zero, -0.5), shifted_gap(z[k], zero, 0.5), end->length, size);
    for (int j = 0; j < end->roots.count; j++) {
        if (j == k) continue;
        dd plus = below[j] == k ? widened(-1) : shifted_gap(z[k], z[j], 1);
        dd minus = below[k] == j ? widened(1) : shifted_gap(z[k], z[j], -1);
        multiply(product, plus, minus, 1, size + size_of(end->roots.z[j]));
    }
}

/* The residuals of linearise(), and what rounding may have added to each. */
static void find_residuals(End *end, number *residual, double *noise) {
    const Product empty = {{widened(1), 0}, 0, 0};
    Product product = empty;
    end->sensitivity = 0;
    for (int place = 0; place < end->roots.moving; place++) {
        int k = end->ladders.sequence[place], lower = end->ladders.below[k];
        multiply_by_equation(&product, end, k);
        dd wanted = scaled(product.value.value, ldexp(1, product.value.exponent));
        dd found = lower == NONE ? widened(1) : shifted_gap(end->z[k], end->z[lower], -1);
        residual[k] = rounded(dd_add(found, dd_neg(wanted)));
        noise[k] = size_of(rounded(wanted)) * product.noise;
        end->sensitivity = larger(end->sensitivity, product.sensitivity);
        if (lower == NONE) product = empty;
        else noise[k] += ROUNDING * (1 + size_of(end->roots.z[k]));
    }
}

/* The largest change in a root that errors of these sizes in the residuals can make. */
static double propagated(const Linear *linear, const double *noise) {
    double sums[MAX_ROOTS] = {0}, largest = 0;
    for (int k = 0; k < linear->size; k++) {
        number column[MAX_ROOTS];
        for (int j = 0; j < linear->size; j++) column[j] = j == k ? noise[k] : 0;
        solve_linear(linear, column);
        for (int j = 0; j < linear->size; j++) largest = larger(largest, sums[j] += size_of(column[j]));
    }
    return largest;
}

/* Correct the roots until the corrections are lost in the rounding errors. */
static int polish(End *end) {
    Sites sites = {.count = {end->length}};
    Roots *roots = &end->roots;
    double noise[MAX_ROOTS], floor = 0;
    find_ladders(roots, &end->ladders);
    for (int k = 0; k < roots->count; k++) end->z[k] = widened(roots->z[k]);
    for (int count = 0; count < MAX_CORRECTIONS; count++) {
        number step[MAX_ROOTS];
        double change = 0, size = 0;
        linearise(&sites, roots, &end->ladders, &end->linear);
        find_residuals(end, step, noise);
        solve_linear(&end->linear, step);
        for (int k = 0; k < roots->moving; k++) {
            end->z[k] = dd_add(end->z[k], widened(-step[k]));
            roots->z[k] = rounded(end->z[k]);
            change = larger(change, size_of(step[k])), size = larger(size, size_of(roots->z[k]));
        }
        floor = propagated(&end->linear, noise) + ROUNDING * size;
        end->error = floor + change;
        if (change <= 4 * floor) return 1;
        if (!(change < 1e-6 * (1 + size))) return 0;
    }
    return 0;
}

/* Store the energy, to which a singular pair gives -1, and return its error. */
static double store_energy(const End *end, Line line) {
    dd energy = widened(end->roots.moving < end->roots.count ? -1 : 0), zero = widened(0);
    double error = 0;
    for (int k = 0; k < end->roots.moving; k++) {
        dd z = end->z[k];
        dd term = over(widened(-0.5), times(shifted_gap(z, zero, 0.5), shifted_gap(z, zero, -0.5)));
        double size = size_of(rounded(term));
        energy = dd_add(energy, term);
        error += 8 * size * size * size_of(rounded(z)) * end->error;
        error += ROUNDING * (4 * size + size_of(rounded(energy)));
    }
    *line.energy = energy.hi[0], *line.energy_low = energy.lo[0];
    return error;
}

int finish_line(const Prefix *word, int kind, Line line) {
    End end;
    end.length = word->length, end.roots = word->roots;
    if (!polish(&end) || !decide_end(&end, kind != PLAIN, line.phases)) return 0;
    for (int k = 0; k < end.roots.count; k++)
        for (int part = 0; part < 2; part++) {
            /* Adding 0 takes the sign off a zero. */
            line.high[2 * k + part] = end.z[k].hi[part] + 0.0;
            line.low[2 * k + part] = end.z[k].lo[part] + 0.0;
        }
    *line.error = larger(end.error, store_energy(&end, line));
    return 1;
}
