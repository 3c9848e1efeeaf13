/* Make exact what is exact in a solution: real roots, conjugates, parity, the pair +-i/2. */
#include "kernel.h"

typedef struct { double x, y, x_low, y_low; } Root;

static int has_root_at(const Root *roots, int count, Root z) {
    for (int k = 0; k < count; k++)
        if (fabs((roots[k].x - z.x) + (roots[k].x_low - z.x_low)) < EXACT &&
            fabs((roots[k].y - z.y) + (roots[k].y_low - z.y_low)) < EXACT)
            return 1;
    return 0;
}

static Root conjugate(Root z) { return (Root){z.x, -z.y, z.x_low, -z.y_low}; }
static Root negative(Root z) { return (Root){-z.x, -z.y, -z.x_low, -z.y_low}; }
static Root mirrored(Root z) { return (Root){-z.x, z.y, -z.x_low, z.y_low}; }
static int comes_before(Root a, Root b) { return a.y > b.y || (a.y == b.y && a.x < b.x); }

int tidy_roots(int magnons, double *high, double *low, double error) {
    Root found[MAX_MAGNONS], tidy[4 * MAX_MAGNONS];
    int symmetric = 1, count = 0;
    if (!(error < EXACT / 100)) return 0;
    for (int k = 0; k < magnons; k++)
        found[k] = (Root){high[2 * k], high[2 * k + 1], low[2 * k], low[2 * k + 1]};
    for (int k = 0; k < magnons && symmetric; k++)
        symmetric = has_root_at(found, magnons, negative(found[k]));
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
            tidy[count++] = z;
            if (z.y > 0) tidy[count++] = conjugate(z);
        }
    }
    if (count != magnons) return 0;
    for (int k = 1; k < magnons; k++)
        for (int j = k; j > 0 && comes_before(tidy[j], tidy[j - 1]); j--) {
            Root moved = tidy[j];
            tidy[j] = tidy[j - 1], tidy[j - 1] = moved;
        }
    for (int k = 0; k < magnons; k++) {
        high[2 * k] = tidy[k].x, high[2 * k + 1] = tidy[k].y;
        low[2 * k] = tidy[k].x_low, low[2 * k + 1] = tidy[k].y_low;
    }
    return 1;
}
