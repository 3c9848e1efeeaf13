# cython: language_level=3, boundscheck=False, wraparound=False
"""The bridge to the C code; ``tree.py`` and ``roots.py`` allocate the arrays."""

from libc.stdint cimport int16_t, int32_t, uint8_t

cdef extern from "c/kernel.h" nogil:
    int C_MAX_LENGTH "MAX_LENGTH"

    ctypedef struct Paths:
        int length, magnons
        size_t count
        double *high
        double *low
        double *noise
        double tolerance
        int max_steps
        uint8_t *arrived

    ctypedef struct Zeros:
        int length, magnons
        size_t count
        const double *high
        const double *low
        const double *noise
        double *roots_high
        double *roots_low
        double *energy_high
        double *energy_low
        double *root_error
        double *energy_error

    ctypedef int (*Track)(const Paths *, double *) noexcept nogil

    ctypedef struct Variant:
        const char *name
        Track track[3]
        void find_zeros(const Zeros *) nogil

    const Variant **usable_variants()
    int tidy_roots(int, double *, double *, double)
    int decide_phases(int, int, const double *, const double *, double,
                      uint8_t *, int32_t *, int32_t *, int16_t *)

cdef const Variant **variants = <const Variant **> usable_variants()

MAX_LENGTH = C_MAX_LENGTH
VARIANTS = []
while variants[len(VARIANTS)]:
    VARIANTS.append(variants[len(VARIANTS)].name.decode())


cdef check_shape(int length, int magnons, Py_ssize_t count, Py_ssize_t width):
    if not (0 <= 2 * magnons <= length <= C_MAX_LENGTH and count > 0 and width == length + 3):
        raise ValueError("the arrays do not fit the kernel")


def track(int variant, int length, int magnons, double[:, ::1] high, double[:, ::1] low,
          double[:, ::1] noise, uint8_t[::1] arrived, int arithmetic, double tolerance,
          int max_steps):
    """Add the last site to each line, in place, and return the floating-point operations done."""
    check_shape(length, magnons, high.shape[0], high.shape[1])
    cdef Paths paths
    paths.length, paths.magnons, paths.count = length, magnons, high.shape[0]
    paths.high, paths.low, paths.arrived = &high[0, 0], &low[0, 0], &arrived[0]
    paths.noise = NULL if noise is None else &noise[0, 0]
    paths.tolerance, paths.max_steps = tolerance, max_steps
    cdef double flops = 0
    cdef int status
    with nogil:
        status = variants[variant].track[arithmetic](&paths, &flops)
    if status:
        raise MemoryError
    return flops


def find_zeros(int variant, int length, double[:, ::1] high, double[:, ::1] low,
               double[:, ::1] noise, double[:, ::1] roots_high, double[:, ::1] roots_low,
               double[::1] energy_high, double[::1] energy_low,
               double[::1] root_error, double[::1] energy_error):
    """Fill in the zeros of each Q, the energy, and their errors."""
    cdef Zeros job
    job.length, job.magnons, job.count = length, noise.shape[1] - 1, high.shape[0]
    check_shape(length, job.magnons, high.shape[0], high.shape[1])
    job.high, job.low, job.noise = &high[0, 0], &low[0, 0], &noise[0, 0]
    job.roots_high, job.roots_low = &roots_high[0, 0], &roots_low[0, 0]
    job.energy_high, job.energy_low = &energy_high[0], &energy_low[0]
    job.root_error, job.energy_error = &root_error[0], &energy_error[0]
    with nogil:
        variants[variant].find_zeros(&job)


def decide(int length, double[:, ::1] high, double[:, ::1] low, double[::1] error,
           uint8_t[:, ::1] singular, int32_t[:, ::1] twice_j, int32_t[:, ::1] mean_quarters,
           int16_t[:, ::1] order, uint8_t[::1] decided):
    """Tidy the roots in place, and fill in their phases."""
    cdef int magnons = order.shape[1]
    cdef Py_ssize_t k
    with nogil:
        for k in range(high.shape[0]):
            decided[k] = tidy_roots(magnons, &high[k, 0], &low[k, 0], error[k]) and decide_phases(
                length, magnons, &high[k, 0], &low[k, 0], error[k],
                &singular[k, 0], &twice_j[k, 0], &mean_quarters[k, 0], &order[k, 0])
