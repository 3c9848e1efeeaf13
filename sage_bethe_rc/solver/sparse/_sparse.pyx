# cython: language_level=3, boundscheck=False, wraparound=False
"""The bridge to the C code; ``ends.py`` allocates the arrays."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int16_t, int32_t, uint8_t
from libc.string cimport memcpy

cdef extern from "c/sparse.h" nogil:
    enum: MAX_ROOTS
    enum: LOST, NEAR, ARRIVED

    ctypedef struct Roots:
        int count, moving
        void *z

    ctypedef struct Prefix:
        int length, recent
        double offset
        Roots roots

    ctypedef struct Block:
        int sites, twos
        const double *fractions

    ctypedef struct Care:
        double tolerance, offset

    ctypedef struct Line:
        double *high
        double *low
        double *energy
        double *energy_low
        double *error
        uint8_t *singular
        int32_t *twice_j
        int32_t *mean_quarters
        int16_t *order

    int add_block(const Prefix *, Block, Care, Prefix *)
    int add_last_block(const Prefix *, Block, Care, int, Prefix *)
    int finish_line(const Prefix *, int, Line)

MAX_MAGNONS = MAX_ROOTS


def follow(const int32_t[:, ::1] sizes, const double[:, ::1] fractions, const uint8_t[::1] kinds,
           double tolerance, double offset,
           uint8_t[::1] reached, double[:, ::1] high, double[:, ::1] low, double[::1] energy,
           double[::1] energy_low, double[::1] error, uint8_t[:, ::1] singular,
           int32_t[:, ::1] twice_j, int32_t[:, ::1] mean_quarters, int16_t[:, ::1] order):
    """
    Solve for each line of ``sizes``, which holds the number of ones that open a word and then,
    for each two, the size of its block if it is the last two there, and otherwise 0.

    Where the end of a path is reached but not decided, only ``high`` is filled in.
    """
    cdef int magnons = sizes.shape[1] - 1
    if not 0 < magnons <= MAX_ROOTS:
        raise ValueError("the arrays do not fit the kernel")
    # By their numbers of twos; those up to ``done`` belong to the word in hand.
    cdef Prefix prefixes[MAX_ROOTS + 1]
    cdef Prefix *end = &prefixes[magnons]
    cdef Care care = Care(tolerance, offset)
    cdef Block block
    cdef int done = 0, last, outcome
    cdef Py_ssize_t k
    prefixes[0].recent = prefixes[0].roots.count = prefixes[0].roots.moving = 0
    prefixes[0].offset = 0
    for k in range(sizes.shape[0]):
        done = shared_twos(sizes, k, min(done, magnons - 1))
        prefixes[0].length, outcome = sizes[k, 0], ARRIVED
        for last in range(done + 1, magnons + 1):
            if not sizes[k, last]:
                continue
            PyErr_CheckSignals()
            block = Block(sizes[k, last], last - done, &fractions[k, 2 * done])
            with nogil:
                if last < magnons:
                    outcome = add_block(&prefixes[done], block, care, &prefixes[last])
                else:
                    outcome = add_last_block(&prefixes[done], block, care, kinds[k], end)
            if outcome != ARRIVED:
                break
            done = last
        reached[k] = outcome != LOST
        if reached[k]:
            memcpy(&high[k, 0], end.roots.z, 2 * magnons * sizeof(double))
        if outcome == ARRIVED:
            finish_line(end, kinds[k], Line(
                &high[k, 0], &low[k, 0], &energy[k], &energy_low[k], &error[k],
                &singular[k, 0], &twice_j[k, 0], &mean_quarters[k, 0], &order[k, 0]))


cdef int shared_twos(const int32_t[:, ::1] sizes, Py_ssize_t k, int most):
    """Return how many twos lie in the first blocks that word k shares with the one before it."""
    cdef int twos, shared = 0
    for twos in range(most + 1 if k else 0):
        if sizes[k, twos] != sizes[k - 1, twos]:
            break
        if sizes[k, twos]:
            shared = twos
    return shared
