/* The Bethe equations of deviated strings, in doubles; equations/bethe.py explains their form. */
#ifndef BETHE_DEVIATED_H
#define BETHE_DEVIATED_H

#include "../scalars.h"
#include "roots.h"

/* Moving roots that lie about i apart. A rung joins a root to the one below it. */
typedef struct {
    int below[MAX_ROOTS];
    int sequence[MAX_ROOTS]; /* ladder after ladder, each from its top down */
} Ladders;

/* Each root has one equation: for the deviation of its rung, or else for its ladder's phase. */
typedef struct {
    int size;
    number residual[MAX_ROOTS];
    number log_deviation[MAX_ROOTS]; /* as the equation gives it, however small */
    number factors[MAX_ROOTS][MAX_ROOTS]; /* LU, of the Jacobian; the diagonal is inverted */
    int pivot[MAX_ROOTS];
} Linear;

/* Unlike fmax, this passes a NaN on. */
static inline double larger(double a, double b) { return a > b || isnan(a) ? a : b; }

void find_ladders(const Roots *roots, Ladders *ladders);
void linearise(const Sites *sites, const Roots *roots, const Ladders *ladders, Linear *linear);

/* Divide `vector` by the Jacobian, in place. */
void solve_linear(const Linear *linear, number *vector);

#endif
