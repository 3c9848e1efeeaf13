/* What the kernel offers to _native.pyx. Every array has one line for each solution. */
#ifndef BETHE_KERNEL_H
#define BETHE_KERNEL_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Up to here the binomial coefficients of a Taylor shift are exact doubles. */
#define MAX_LENGTH 54
#define MAX_MAGNONS (MAX_LENGTH / 2)

/* Roots this near to a symmetry or to i/2 have it exactly: simple solutions lie much further apart. */
#define EXACT 1e-15

#if defined(__x86_64__) && defined(__GNUC__)
#define HAVE_X86_VARIANTS 1
#endif

/* Paths that all end on `length` sites with `magnons` roots. A line holds the
   coefficients of Q and then of P, length + 3 in all, from the constant term up. */
typedef struct {
    int length, magnons;
    size_t count;
    double *high, *low; /* in: the start of each path; out: its end, if it arrived */
    double *noise;      /* if not NULL, polish the end and store the last correction to Q */
    double tolerance;   /* the predictor's error, relative to Q and P */
    int max_steps;
    uint8_t *arrived;
} Paths;

/* The zeros of polished polynomials Q, with the energy. */
typedef struct {
    int length, magnons;
    size_t count;
    const double *high, *low, *noise;
    double *roots_high, *roots_low; /* real and imaginary parts in turn */
    double *energy_high, *energy_low;
    double *root_error, *energy_error; /* estimates; NaN or huge when nothing converged */
} Zeros;

/* Gives the number of floating-point operations through `flops`; returns -1 if memory ran out. */
typedef int (*Track)(const Paths *, double *flops);

/* One build of the vector code. */
typedef struct {
    const char *name;
    /* With nothing in double-doubles, with the point and the residual, and with everything. */
    Track track[3];
    void (*find_zeros)(const Zeros *);
} Variant;

extern const Variant variant_portable, variant_avx2, variant_avx512;

/* The variants that this processor runs, fastest first, then NULL. */
const Variant *const *usable_variants(void);

/* Make the exact properties of one solution exact, and sort its roots from the top down.
   Returns 0 if the roots do not settle them. */
int tidy_roots(int magnons, double *high, double *low, double error);

/* Decide the quantum numbers of tidy roots; see riggings/phases.py. Returns 0 if it cannot. */
int decide_phases(int length, int magnons, const double *high, const double *low, double error,
                  uint8_t *singular, int32_t *twice_j, int32_t *mean_quarters, int16_t *order);

#endif
