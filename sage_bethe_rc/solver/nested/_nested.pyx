# cython: language_level=3, boundscheck=False, wraparound=False
"""The bridge to the C code; ``branches.py`` and ``leaf_roots.py`` allocate the arrays."""

from libc.stdint cimport int16_t, int32_t, uint8_t

cdef extern from "c/nested.h" nogil:
    enum: MAX_RANK, MAX_ROOTS, MAX_MAGNONS

    ctypedef struct Points:
        int rank, sites
        int degrees[MAX_RANK]
        const double *operators
        size_t count
        double *high
        double *low
        double *noise

    ctypedef struct Leg:
        const double *known
        int powers
        double tolerance
        int max_steps
        uint8_t *arrived

    ctypedef struct LevelZeros:
        double spin
        double *high
        double *low
        double *energy_high
        double *energy_low
        double *root_error
        double *energy_error

    ctypedef struct Build:
        int follow_in_doubles(const Points *, const Leg *) nogil
        int follow_in_double_doubles(const Points *, const Leg *) nogil
        int find_level_zeros(const Points *, const LevelZeros *) nogil

    ctypedef struct Nest:
        int count, kinds
        int level[MAX_ROOTS]
        int boxes[MAX_ROOTS]
        int sites[MAX_ROOTS]
        double *high
        double *low
        double error

    const Build *build_named(const char *)
    int decide_nest(Nest *, uint8_t *, int32_t *, int32_t *, int16_t *)

#: The most roots that the kernel finds in one level, and in all.
MOST_IN_LEVEL, MOST_IN_ALL = MAX_MAGNONS, MAX_ROOTS


cdef const Build *chosen(str name) except NULL:
    cdef const Build *build = build_named(name.encode())
    if build == NULL:
        raise ValueError(f"the kernel has no build {name}")
    return build


cdef int describe(Points *points, layout, const double[::1] operators, double[:, ::1] high,
                  double[:, ::1] low, double[:, ::1] noise) except -1:
    degrees = layout.degrees
    if not (2 <= len(degrees) <= MAX_RANK and high.shape[0] > 0 and high.shape[1] == sum(layout.lengths)
            and operators.shape[0] == 4 * (len(degrees) + 1) * (degrees[0] + 1) ** 2):
        raise ValueError("the arrays do not fit the kernel")
    points.rank, points.sites, points.count = len(degrees), layout.sites, high.shape[0]
    for i, degree in enumerate(degrees):
        points.degrees[i] = degree
    points.operators, points.high, points.low = &operators[0], &high[0, 0], &low[0, 0]
    points.noise = NULL if noise is None else &noise[0, 0]
    return 0


def follow(str name, layout, const double[::1] operators, const double[:, :, ::1] known,
           double[:, ::1] high, double[:, ::1] low, double[:, ::1] noise, uint8_t[::1] arrived,
           bint extended, double tolerance, int max_steps):
    """Take each line along a leg, in place; with ``noise``, polish the ends."""
    cdef const Build *build = chosen(name)
    cdef Points points
    describe(&points, layout, operators, high, low, noise)
    cdef Leg leg
    leg.known, leg.powers, leg.arrived = &known[0, 0, 0], known.shape[0], &arrived[0]
    leg.tolerance, leg.max_steps = tolerance, max_steps
    cdef int status
    with nogil:
        if extended:
            status = build.follow_in_double_doubles(&points, &leg)
        else:
            status = build.follow_in_doubles(&points, &leg)
    if status:
        raise MemoryError


def find_zeros(str name, layout, const double[::1] operators, double spin, double[:, ::1] high,
               double[:, ::1] low, double[:, ::1] noise, double[:, ::1] roots_high,
               double[:, ::1] roots_low, double[::1] energy_high, double[::1] energy_low,
               double[::1] root_error, double[::1] energy_error):
    """Fill in the roots of all levels, the energy if ``spin`` is not 0, and their errors."""
    cdef const Build *build = chosen(name)
    cdef Points points
    describe(&points, layout, operators, high, low, noise)
    if layout.magnons[0] > MAX_MAGNONS or roots_high.shape[1] != 2 * sum(layout.magnons):
        raise ValueError("the arrays do not fit the kernel")
    cdef LevelZeros job
    job.spin, job.high, job.low = spin, &roots_high[0, 0], &roots_low[0, 0]
    job.energy_high, job.energy_low = &energy_high[0], &energy_low[0]
    job.root_error, job.energy_error = &root_error[0], &energy_error[0]
    cdef int status
    with nogil:
        status = build.find_level_zeros(&points, &job)
    if status:
        raise MemoryError


def decide(sites, magnons, double[:, ::1] high, double[:, ::1] low, double[::1] error,
           uint8_t[:, ::1] singular, int32_t[:, ::1] twice_j, int32_t[:, ::1] mean_quarters,
           int16_t[:, ::1] order, uint8_t[::1] decided):
    """Tidy the roots in place, and fill in their phases. ``sites`` counts each number of boxes."""
    if max(magnons) > MAX_MAGNONS or max(sum(magnons), len(sites)) > MAX_ROOTS:
        raise ValueError("the arrays do not fit the kernel")
    cdef Nest nest
    cdef Py_ssize_t k
    nest.count, nest.kinds = 0, len(sites)
    for level, count in enumerate(magnons, 1):
        for k in range(count):
            nest.level[nest.count] = level
            nest.count += 1
    for k, (boxes, count) in enumerate(sites.items()):
        nest.boxes[k], nest.sites[k] = boxes, count
    with nogil:
        for k in range(high.shape[0]):
            nest.high, nest.low, nest.error = &high[k, 0], &low[k, 0], error[k]
            decided[k] = decide_nest(
                &nest, &singular[k, 0], &twice_j[k, 0], &mean_quarters[k, 0], &order[k, 0])
