# cython: language_level=3, boundscheck=False, wraparound=False
"""The bridge to the C code; the modules beside it allocate the arrays."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t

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

cdef extern from "c/proof/proof.h" nogil:
    int C_MAX_PROOF_LENGTH "MAX_PROOF_LENGTH"
    int C_MAX_PROOF_DIGITS "MAX_PROOF_DIGITS"
    int C_DECIMAL_MARGIN "DECIMAL_MARGIN"

    ctypedef struct Record:
        int length, magnons
        const double *roots_high
        const double *roots_low
        double energy_high, energy_low, error
        const uint8_t *singular
        const int32_t *twice_j
        const int32_t *mean_quarters
        const int16_t *order
        int64_t momentum

    int prove_record(const Record *, double, const double *, double *)
    int prove_decimals(int, int, const double *, const double *, int, char *)

cdef const Variant **variants = <const Variant **> usable_variants()

MAX_LENGTH = C_MAX_LENGTH
MAX_PROOF_LENGTH = C_MAX_PROOF_LENGTH
MAX_PROOF_DIGITS = C_MAX_PROOF_DIGITS
DECIMAL_MARGIN = C_DECIMAL_MARGIN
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


cdef check_proof_shape(int length, int magnons):
    if not 0 < 2 * magnons <= length <= C_MAX_PROOF_LENGTH:
        raise ValueError("the arrays do not fit the kernel")


def prove(int length, const double[:, ::1] high, const double[:, ::1] low,
          const double[::1] energy_high, const double[::1] energy_low, const double[::1] error,
          const uint8_t[:, ::1] singular, const int32_t[:, ::1] twice_j,
          const int32_t[:, ::1] mean_quarters, const int16_t[:, ::1] order,
          const int64_t[::1] momentum, double radius, const double[::1] point,
          double[:, :, ::1] boxes, uint8_t[::1] proved):
    """Mark the records that are proved, and fill in their boxes."""
    cdef Record record
    cdef Py_ssize_t k
    record.length, record.magnons = length, high.shape[1] // 2
    check_proof_shape(length, record.magnons)
    for k in range(high.shape[0]):
        record.roots_high, record.roots_low = &high[k, 0], &low[k, 0]
        record.energy_high, record.energy_low, record.error = energy_high[k], energy_low[k], error[k]
        record.singular, record.order, record.momentum = &singular[k, 0], &order[k, 0], momentum[k]
        record.twice_j, record.mean_quarters = &twice_j[k, 0], &mean_quarters[k, 0]
        proved[k] = prove_record(&record, radius, &point[0], &boxes[k, 0, 0])
        PyErr_CheckSignals()


def decimals(int length, const double[:, ::1] high, const double[:, ::1] low, int digits,
             uint8_t[:, ::1] texts, uint8_t[::1] proved):
    """Mark the solutions whose rounded roots and energy are proved, and fill in their texts."""
    cdef int magnons = high.shape[1] // 2
    cdef Py_ssize_t k
    check_proof_shape(length, magnons)
    if not 0 <= digits <= C_MAX_PROOF_DIGITS:
        raise ValueError("too many digits for the kernel")
    for k in range(high.shape[0]):
        proved[k] = prove_decimals(
            length, magnons, &high[k, 0], &low[k, 0], digits, <char *> &texts[k, 0])
        PyErr_CheckSignals()
