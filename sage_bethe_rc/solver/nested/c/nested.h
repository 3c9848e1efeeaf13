/* What the kernel for other spins and ranks offers to _nested.pyx.
   difference_equation.py describes the system. Every array has one line for each solution. */
#ifndef BETHE_NESTED_H
#define BETHE_NESTED_H

#include "../../kernel/c/kernel.h"

#define MAX_RANK 9
#define MAX_ROOTS (4 * MAX_MAGNONS) /* of all levels together */

/* A point holds p_1, ..., p_n and then C_0, ..., C_n, each from its constant term up. */
typedef struct {
    int rank, sites, degrees[MAX_RANK];
    /* The coefficient of u^r in sigma^e delta^j u^c, at [e][j][c][r][high, low]. */
    const double *operators;
    size_t count;
    double *high, *low;
    double *noise; /* the last correction to each coefficient of a polished point, or NULL */
} Points;

/* One homotopy. The points go in as its starts, and come out as its ends. */
typedef struct {
    const double *known; /* the given coefficients of the C_k, at [power of t][place][high, low] */
    int powers;
    double tolerance;
    int max_steps;
    uint8_t *arrived;
} Leg;

/* The roots of all levels side by side, real and imaginary parts in turn. */
typedef struct {
    double spin; /* of every site, for the energy */
    double *high, *low, *energy_high, *energy_low;
    double *root_error, *energy_error; /* estimates; NaN or huge when nothing converged */
} LevelZeros;

typedef struct {
    const char *name;
    int (*follow_in_doubles)(const Points *, const Leg *); /* these give -1 if memory ran out */
    int (*follow_in_double_doubles)(const Points *, const Leg *);
    int (*find_level_zeros)(const Points *, const LevelZeros *);
} Build;

extern const Build build_portable, build_avx2, build_avx512;

/* The build of this name, or NULL. The caller knows that the processor runs it. */
const Build *build_named(const char *name);

/* The roots of one solution, and the chain that it is on. */
typedef struct {
    int count, level[MAX_ROOTS];
    int kinds, boxes[MAX_ROOTS], sites[MAX_ROOTS]; /* each size of site, and how many have it */
    double *high, *low, error;
} Nest;

/* Make what is exact in the roots exact, sort each level from the top down, and decide the
   quantum numbers; see riggings/level_phases.py. Returns 0 if it cannot. */
int decide_nest(Nest *nest, uint8_t *singular, int32_t *twice_j, int32_t *mean_quarters, int16_t *order);

#endif
