#include "deviated.h"

#define LARGEST_DEVIATION 0.25

void find_ladders(const Roots *roots, Ladders *ladders) {
    int count = roots->moving, above[MAX_ROOTS], *below = ladders->below;
    for (int k = 0; k < roots->count; k++) above[k] = below[k] = NONE;
    /* The tightest rung that is still possible goes first. */
    for (;;) {
        double least = LARGEST_DEVIATION * LARGEST_DEVIATION;
        int upper = NONE, lower = NONE;
        for (int k = 0; k < count; k++)
            for (int j = 0; j < count && below[k] == NONE; j++) {
                double deviation = norm_of(roots->z[k] - roots->z[j] - I);
                if (deviation < least && above[j] == NONE) least = deviation, upper = k, lower = j;
            }
        if (upper == NONE) break;
        below[upper] = lower, above[lower] = upper;
    }
    int filled = 0;
    for (int top = 0; top < count; top++)
        if (above[top] == NONE)
            for (int k = top; k != NONE; k = below[k]) ladders->sequence[filled++] = k;
}

/* The logarithm of (z + i/2) / (z - i/2), with a small relative error where z is large. */
static number log_of_site(number z) {
    double x = creal(z), y = cimag(z), height = fabs(y);
    double modulus = 0.5 * log1p(2 * height / (x * x + (height - 0.5) * (height - 0.5)));
    return number_of(copysign(modulus, y), atan2(x, x * x + (y - 0.5) * (y + 0.5)));
}

/* The logarithm of each left side without the rungs, and its gradient. */
static void open_products(const Sites *sites, const Roots *roots, const Ladders *ladders,
                          number *logs, number gradients[][MAX_ROOTS]) {
    number scattering[MAX_ROOTS];
    for (int k = 0; k < roots->count; k++) scattering[k] = 1, gradients[k][k] = 0;
    for (int k = 0; k < roots->moving; k++)
        for (int j = k + 1; j < roots->count; j++) {
            number gap = roots->z[k] - roots->z[j];
            int is_down = ladders->below[k] == j, is_up = ladders->below[j] == k;
            number minus = is_down ? 1 : gap - I, over_minus = inverse_of(minus);
            number plus = is_up ? -1 : gap + I, over_plus = inverse_of(plus);
            number slope = (is_down ? 0 : over_minus) - (is_up ? 0 : over_plus);
            scattering[k] *= minus * over_plus, scattering[j] *= plus * over_minus;
            gradients[k][k] += slope, gradients[j][j] += slope;
            gradients[k][j] = gradients[j][k] = -slope;
        }
    for (int k = 0; k < roots->moving; k++) {
        logs[k] = number_of(0.5 * log(norm_of(scattering[k])), carg(scattering[k]));
        for (int c = 0; c < CLUSTERS; c++) {
            if (!sites->count[c]) continue;
            number z = roots->z[k] - sites->point[c];
            logs[k] += sites->count[c] * log_of_site(z);
            gradients[k][k] -= sites->count[c] * I * inverse_of((z + 0.5 * I) * (z - 0.5 * I));
        }
    }
}

static void factorise(Linear *linear) {
    number(*a)[MAX_ROOTS] = linear->factors;
    for (int k = 0; k < linear->size; k++) {
        int best = k;
        for (int row = k + 1; row < linear->size; row++)
            if (size_of(a[row][k]) > size_of(a[best][k])) best = row;
        linear->pivot[k] = best;
        for (int column = k; column < linear->size; column++) {
            number moved = a[k][column];
            a[k][column] = a[best][column], a[best][column] = moved;
        }
        a[k][k] = inverse_of(a[k][k]);
        for (int row = k + 1; row < linear->size; row++) {
            number factor = a[row][k] *= a[k][k];
            for (int column = k + 1; column < linear->size; column++)
                a[row][column] -= factor * a[k][column];
        }
    }
}

void solve_linear(const Linear *linear, number *vector) {
    const number(*a)[MAX_ROOTS] = linear->factors;
    for (int k = 0; k < linear->size; k++) {
        number moved = vector[linear->pivot[k]];
        vector[linear->pivot[k]] = vector[k], vector[k] = moved;
        for (int row = k + 1; row < linear->size; row++) vector[row] -= a[row][k] * moved;
    }
    for (int k = linear->size - 1; k >= 0; k--) {
        for (int column = k + 1; column < linear->size; column++)
            vector[k] -= a[k][column] * vector[column];
        vector[k] *= a[k][k];
    }
}

void linearise(const Sites *sites, const Roots *roots, const Ladders *ladders, Linear *linear) {
    number logs[MAX_ROOTS], gradients[MAX_ROOTS][MAX_ROOTS];
    int size = linear->size = roots->moving;
    open_products(sites, roots, ladders, logs, gradients);
    for (int place = 0; place < size; place++) {
        int k = ladders->sequence[place], lower = ladders->below[k];
        /* The product from the top of the ladder down to k is one over the deviation below k. */
        double phase = cimag(logs[k]);
        number total = number_of(creal(logs[k]), phase - 2 * M_PI * rint(phase / (2 * M_PI)));
        number *row = linear->factors[k];
        linear->log_deviation[k] = -total;
        if (lower == NONE) {
            linear->residual[k] = total;
            for (int j = 0; j < size; j++) row[j] = gradients[k][j];
            continue;
        }
        number deviation = creal(total) > 200 ? 0 : cexp(-total);
        linear->residual[k] = roots->z[k] - roots->z[lower] - I - deviation;
        logs[lower] += logs[k];
        for (int j = 0; j < size; j++) {
            row[j] = deviation * gradients[k][j];
            gradients[lower][j] += gradients[k][j];
        }
        row[k] += 1, row[lower] -= 1;
    }
    factorise(linear);
}
