/* Single complex doubles, for the code that takes one solution at a time. */
#ifndef BETHE_SCALARS_H
#define BETHE_SCALARS_H

#include <complex.h>
#include <math.h>

#define NONE (-1)

typedef double complex number;

/* glibc has CMPLX only for GCC; a complex number is laid out as its two parts. */
static inline number number_of(double x, double y) { return (union { double parts[2]; number z; }){{x, y}}.z; }
static inline double size_of(number z) { return fabs(creal(z)) + fabs(cimag(z)); }
static inline double norm_of(number z) { return creal(z) * creal(z) + cimag(z) * cimag(z); }
static inline number inverse_of(number z) { return conj(z) * (1 / norm_of(z)); }

#endif
