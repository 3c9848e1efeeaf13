/* Proofs in ball arithmetic, for one solution of a short chain at a time.
   Each function returns 0 if it cannot prove what is asked; python-flint then takes over. */
#ifndef BETHE_PROOF_H
#define BETHE_PROOF_H

#include <stdint.h>

#define MAX_PROOF_LENGTH 32
#define MAX_PROOF_DIGITS 60
#define DECIMAL_MARGIN 6 /* the bytes of a number beside its places */

/* What the solver says of a solution. Roots have their real and imaginary parts in turn. */
typedef struct {
    int length, magnons;
    const double *roots_high, *roots_low;
    double energy_high, energy_low, error;
    const uint8_t *singular;
    const int32_t *twice_j, *mean_quarters;
    const int16_t *order;
    int64_t momentum;
} Record;

/* Prove all of the record, with balls below `radius`, and enclose Q at `point` in `box`. */
int prove_record(const Record *record, double radius, const double *point, double *box);

/* Write the roots and the energy of the solution at these roots, correctly rounded, into
   zeroed `texts` with digits + DECIMAL_MARGIN bytes for each real number. */
int prove_decimals(int length, int magnons, const double *high, const double *low, int digits, char *texts);

#endif
