/* The end of a path in double-doubles. The two lanes of a dd are a real and an imaginary part. */
#ifndef BETHE_POLISH_H
#define BETHE_POLISH_H

#include "deviated.h"

#define LANES 2
#include "../lanes.h"

typedef struct {
    int length;
    Roots roots; /* rounded */
    dd z[MAX_ROOTS];
    Ladders ladders;
    Linear linear;
    double error;       /* of any root */
    double sensitivity; /* of the logarithm of any rung's deviation, to an error in the roots */
} End;

static inline dd widened(number z) { return dd_from((vec){creal(z), cimag(z)}); }
static inline number rounded(dd z) { return number_of(z.hi[0], z.hi[1]); }
static inline dd conjugate_of(dd z) { return (dd){z.hi * (vec){1, -1}, z.lo * (vec){1, -1}}; }

/* a - b + i * shift. */
static inline dd shifted_gap(dd a, dd b, double shift) {
    return dd_add(dd_add(a, dd_neg(b)), widened(number_of(0, shift)));
}

/* Make exact what is exact, and fill in the quantum numbers. Returns 0 if it cannot. */
int decide_end(End *end, int is_symmetric, Phases phases);

#endif
