/* What wronskian/ and operator/ offer to _native.pyx; roots/ and proof/ have headers of their own.
   Every array has one line for each solution. */
#ifndef BETHE_KERNEL_H
#define BETHE_KERNEL_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Up to here the binomial coefficients of a Taylor shift are exact doubles. */
#define MAX_LENGTH 54
#define MAX_MAGNONS (MAX_LENGTH / 2)  /* in one level */
#define MAX_IN_ALL (4 * MAX_MAGNONS) /* the roots of all levels together */
#define MAX_RANK 9

/* Roots this near to a symmetry or to i/2 have it exactly: simple solutions lie much further apart. */
#define EXACT 1e-15

#if defined(__x86_64__) && defined(__GNUC__)
#define HAVE_X86_VARIANTS 1
#endif

/* A line of wronskian/ holds Q and then P, with length + 3 coefficients in all, or one fewer under a twist.
   One of operator/
   holds p_1, ..., p_n and then C_0, ..., C_n. Each polynomial runs from its constant term up. */
typedef struct {
    size_t count;
    double *high, *low; /* in: the start of each path; out: its end, if it arrived */
    double *noise;      /* if not NULL, polish the end and store its last correction, less that of P */
    double tolerance;   /* the predictor's relative error */
    int max_steps;
    uint8_t *arrived;
} Paths;

/* The roots of polished ends, with the energy. */
typedef struct {
    size_t count;
    const double *high, *low, *noise;
    double *roots_high, *roots_low; /* level after level, real and imaginary parts in turn */
    double *energy_high, *energy_low;
    double *root_error, *energy_error; /* estimates; NaN or huge when nothing converged */
} Zeros;

/* A site joins a chain of spins 1/2: W(Q, P) / 2 goes from `start` to `end`. Each number is a sum of
   three doubles. */
typedef struct {
    int length, magnons, is_twisted;
    const double *start, *end; /* length + 1 coefficients each */
    const double *turn;        /* the cosine and the sine by which the twist turns Q(u + i/2) */
} Wronskian;

/* The entries of a matrix that are not 0, as polynomials in t - 1; see equations/legs.py. */
typedef struct {
    int count, powers;
    const int *places;
    const double *values; /* at [entry][power][high, low] */
} Table;

/* The system of equations/difference_operator.py. */
typedef struct {
    int rank, sites, is_twisted, condition_rows;
    int degrees[MAX_RANK], gauges[MAX_RANK], equals[MAX_RANK];
    /* The coefficient of u^r in sigma^e delta^j u^c, at [e][j][c][r][high, low]. */
    const double *operators;
    /* The rest is for tracking. */
    Table given, mixing, conditions;
    double fall; /* if not 0, roots move far out, and a coefficient may be so much of the one before */
} Operator;

/* So many equal rectangles at one place. */
typedef struct {
    int rows, columns, count;
    double place, place_low;
} Rectangles;

/* The level of each root of a solution, counted from 1, and the chain that it is on. */
typedef struct {
    int count, kinds, level[MAX_IN_ALL];
    Rectangles sites[MAX_IN_ALL];
    double twist[MAX_RANK]; /* the difference of phases at each level */
    double centre;          /* from which the polynomials measure u */
} Levels;

/* The vector code for one instruction set. A function gives -1 if memory ran out. */
typedef struct {
    const char *name;
    /* With nothing in double-doubles, with the point and the residual, and with everything. */
    int (*track_wronskian[3])(const Wronskian *, const Paths *, double *flops);
    void (*wronskian_zeros)(int length, int magnons, const Zeros *);
    /* With the point and the residual in double-doubles, and with everything. */
    int (*track_operator[2])(const Operator *, const Paths *);
    /* The mixing is at [order][i][k][j][high, low], with room for the highest order in each. */
    int (*operator_zeros)(const Operator *, const double *mixing, const Levels *, const Zeros *);
} Variant;

extern const Variant variant_portable, variant_avx2, variant_avx512;

/* The variants that this processor runs, fastest first, then NULL. */
const Variant *const *usable_variants(void);

/* One row of each array of phases in equations/numbers.py. */
typedef struct {
    uint8_t *singular;
    int32_t *twice_j, *mean_quarters;
    int16_t *order;
} Phases;

/* Make exact what is exact in the roots of one solution, sort each level from the top down, and
   decide the phases; see equations/quantum_numbers.py. They return 0 if they cannot. */
int decide_wronskian(int length, int magnons, double *high, double *low, double error, Phases phases);
int decide_operator(const Levels *levels, double *high, double *low, double error, Phases phases);

#endif
