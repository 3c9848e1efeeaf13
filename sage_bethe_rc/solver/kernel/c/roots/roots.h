/* What the path of the roots offers to _native.pyx. */
#ifndef BETHE_ROOTS_H
#define BETHE_ROOTS_H

#include "../kernel.h"

#define MAX_ROOTS 32
#define CLUSTERS 3

/* Sites on the real line: `count[c]` of them at `point[c]`. */
typedef struct {
    double point[CLUSTERS];
    int count[CLUSTERS];
} Sites;

/* The first `moving` roots are unknowns; the others, if any, are a singular pair. */
typedef struct {
    int count, moving;
    double _Complex z[MAX_ROOTS];
} Roots;

/* The solution of a prefix of a word. Its last `recent` sites are at `offset`, the others at 0. */
typedef struct {
    int length, recent;
    double offset;
    Roots roots;
} Prefix;

/* Some twos and then ones. While these sites are far away, each two has a root at a known
   fraction of the way to them. */
typedef struct {
    int sites, twos;
    const double *fractions; /* real and imaginary parts in turn */
} Block;

typedef struct {
    double tolerance; /* the predictor's error, roughly in radians of a root's phase */
    double offset;    /* where the sites of a block stop, unless it is the last */
} Care;

/* NEAR: the end of the path is only extrapolated, since the equations are singular there. */
enum { LOST, NEAR, ARRIVED };

/* What the word says of its solution. A singular one is symmetric too. */
enum { PLAIN, SYMMETRIC, SINGULAR };

/* One row of each of the arrays of equations/numbers.py. */
typedef struct {
    double *high, *low; /* real and imaginary parts in turn */
    double *energy, *energy_low, *error;
    Phases phases;
} Line;

/* Append a block to a prefix. */
int add_block(const Prefix *before, Block block, Care care, Prefix *after);

/* The same for the last block of a word, which brings all sites to 0. */
int add_last_block(const Prefix *before, Block block, Care care, int kind, Prefix *after);

/* Fill in a line from the end of a path. Returns 0 if anything stays undecided. */
int finish_line(const Prefix *word, int kind, Line line);

#endif
