/* What every way to Bethe's quantum numbers shares; see equations/quantum_numbers.py. */
#include "kernel.h"
#include "scalars.h"

#define J_ERROR 1e-4

/* What the paper's cuts add to Re Arctan(iy) / pi, in halves, given y - 1 and y + 1. */
static inline int on_cut(double y_minus, double y_plus) { return (y_minus > 0) - (y_plus < 0); }

/* Store J of root k, from its `mean` over both sides of the cuts and the halves that they add.
   Return 0 unless it is one that an equation with so many `factors` allows. */
static inline int store_quantum_number(Phases phases, int k, int is_singular, double mean, int cuts, int factors) {
    double quarters = rint(4 * mean);
    if (!(fabs(4 * mean - quarters) < J_ERROR)) return 0;
    phases.singular[k] = is_singular;
    phases.mean_quarters[k] = (int32_t)quarters;
    phases.twice_j[k] = is_singular ? 0 : cuts + phases.mean_quarters[k] / 2;
    return is_singular || (phases.mean_quarters[k] % 2 == 0 && (phases.twice_j[k] + factors) % 2 == 0);
}
