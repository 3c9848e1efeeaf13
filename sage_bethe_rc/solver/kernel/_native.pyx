# cython: language_level=3, boundscheck=False, wraparound=False
"""The bridge to the C code; its callers allocate the arrays."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t
from libc.string cimport memcpy

cdef extern from "c/kernel.h" nogil:
    int C_MAX_LENGTH "MAX_LENGTH"
    enum: MAX_MAGNONS, MAX_IN_ALL, MAX_RANK

    ctypedef struct Paths:
        size_t count
        double *high
        double *low
        double *noise
        double tolerance
        int max_steps
        uint8_t *arrived

    ctypedef struct Zeros:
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

    ctypedef struct Wronskian:
        int length, magnons, is_twisted
        const double *start
        const double *end
        const double *turn

    ctypedef struct Table:
        int count, powers
        const int *places
        const double *values

    ctypedef struct Operator:
        int rank, sites, is_twisted, condition_rows
        int degrees[MAX_RANK]
        int gauges[MAX_RANK]
        int equals[MAX_RANK]
        const double *operators
        Table given, mixing, conditions
        double fall

    ctypedef struct Rectangles:
        int rows, columns, count
        double place, place_low

    ctypedef struct Levels:
        int count, kinds
        int level[MAX_IN_ALL]
        Rectangles sites[MAX_IN_ALL]
        double twist[MAX_RANK]
        double centre

    ctypedef int (*TrackWronskian)(const Wronskian *, const Paths *, double *) noexcept nogil
    ctypedef int (*TrackOperator)(const Operator *, const Paths *) noexcept nogil

    ctypedef struct Variant:
        const char *name
        TrackWronskian track_wronskian[3]
        void wronskian_zeros(int, int, const Zeros *) nogil
        TrackOperator track_operator[2]
        int operator_zeros(const Operator *, const double *, const Levels *, const Zeros *) nogil

    ctypedef struct Phases:
        uint8_t *singular
        int32_t *twice_j
        int32_t *mean_quarters
        int16_t *order

    const Variant **usable_variants()
    int decide_wronskian(int, int, double *, double *, double, Phases)
    int decide_operator(const Levels *, double *, double *, double, Phases)

cdef extern from "c/roots/roots.h" nogil:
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
        Phases phases

    int add_block(const Prefix *, Block, Care, Prefix *)
    int add_last_block(const Prefix *, Block, Care, int, Prefix *)
    int finish_line(const Prefix *, int, Line)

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
#: The most roots that ``operator_zeros`` finds in one level, and in all.
MOST_IN_LEVEL, MOST_IN_ALL = MAX_MAGNONS, MAX_IN_ALL
MAX_FOLLOWED_ROOTS = MAX_ROOTS
#: The instruction sets that this processor runs, fastest first; a ``variant`` is an index here.
VARIANTS = []
while variants[len(VARIANTS)]:
    VARIANTS.append(variants[len(VARIANTS)].name.decode())


cdef require(bint fits):
    if not fits:
        raise ValueError("the arrays do not fit the kernel")


cdef const Variant *chosen(int variant) except NULL:
    if not 0 <= variant < len(VARIANTS):
        raise ValueError(f"the kernel has no variant {variant}")
    return variants[variant]


cdef Paths paths_of(double[:, ::1] high, double[:, ::1] low, double[:, ::1] noise,
                    uint8_t[::1] arrived, double tolerance, int max_steps):
    cdef double *corrections = NULL if noise is None else &noise[0, 0]
    return Paths(
        high.shape[0], &high[0, 0], &low[0, 0], corrections, tolerance, max_steps, &arrived[0])


cdef check_wronskian(int length, int magnons, double[:, ::1] high, bint is_twisted=False):
    require(0 <= (2 - is_twisted) * magnons <= length <= C_MAX_LENGTH)
    require(high.shape[0] > 0 and high.shape[1] == length + 3 - is_twisted)


def track_wronskian(int variant, int length, int magnons, const double[:, ::1] numbers,
                    double[:, ::1] high, double[:, ::1] low, double[:, ::1] noise,
                    uint8_t[::1] arrived, int arithmetic, double tolerance, int max_steps):
    """
    Add the last site to each row, in place, and return the floating-point operations done.

    ``numbers`` are the turn, the start and the end of the leg.
    """
    cdef const Variant *code = chosen(variant)
    require(numbers.shape[0] == 2 * length + 4 and numbers.shape[1] == 3)
    cdef Wronskian leg = Wronskian(
        length, magnons, numbers[1, 0] != 0, &numbers[2, 0], &numbers[length + 3, 0], &numbers[0, 0])
    check_wronskian(length, magnons, high, leg.is_twisted)
    cdef Paths paths = paths_of(high, low, noise, arrived, tolerance, max_steps)
    cdef double flops = 0
    cdef int status
    with nogil:
        status = code.track_wronskian[arithmetic](&leg, &paths, &flops)
    if status:
        raise MemoryError
    return flops


def wronskian_zeros(int variant, int length, double[:, ::1] high, double[:, ::1] low,
                    double[:, ::1] noise, double[:, ::1] roots_high, double[:, ::1] roots_low,
                    double[::1] energy_high, double[::1] energy_low,
                    double[::1] root_error, double[::1] energy_error):
    """Fill in the zeros of each Q, the energy, and their errors."""
    cdef const Variant *code = chosen(variant)
    cdef int magnons = noise.shape[1] - 1
    check_wronskian(length, magnons, high)
    cdef Zeros job = Zeros(
        high.shape[0], &high[0, 0], &low[0, 0], &noise[0, 0], &roots_high[0, 0], &roots_low[0, 0],
        &energy_high[0], &energy_low[0], &root_error[0], &energy_error[0])
    with nogil:
        code.wronskian_zeros(length, magnons, &job)


def wronskian_phases(int length, double[:, ::1] high, double[:, ::1] low, double[::1] error,
                     uint8_t[:, ::1] singular, int32_t[:, ::1] twice_j,
                     int32_t[:, ::1] mean_quarters, int16_t[:, ::1] order, uint8_t[::1] decided):
    """Tidy the roots in place, and fill in their phases."""
    cdef int magnons = order.shape[1]
    cdef Phases phases
    cdef Py_ssize_t k
    with nogil:
        for k in range(high.shape[0]):
            phases.singular, phases.twice_j = &singular[k, 0], &twice_j[k, 0]
            phases.mean_quarters, phases.order = &mean_quarters[k, 0], &order[k, 0]
            decided[k] = decide_wronskian(
                length, magnons, &high[k, 0], &low[k, 0], error[k], phases)


cdef describe(Operator *system, layout, const double[::1] operators, double[:, ::1] high):
    degrees = layout.degrees
    require(2 <= len(degrees) <= MAX_RANK)
    require(high.shape[0] > 0 and high.shape[1] == sum(layout.lengths))
    require(operators.shape[0] == 4 * (len(degrees) + 1) * (max(degrees) + 1) ** 2)
    system.rank, system.sites, system.operators = len(degrees), layout.sites, &operators[0]
    system.is_twisted, system.condition_rows, system.fall = layout.is_twisted, 0, 0
    for i, (degree, gauges, equals) in enumerate(zip(degrees, layout.gauges, layout.equals)):
        system.degrees[i], system.gauges[i], system.equals[i] = degree, gauges, equals


cdef Table table_of(packed, int size) except *:
    """The arrays must outlive the table."""
    cdef const int[::1] places = packed[0]
    cdef const double[:, :, ::1] values = packed[1]
    require(places.shape[0] == values.shape[0] and packed[0].max(initial=-1) < size)
    return Table(places.shape[0], values.shape[1], &places[0], &values[0, 0, 0])


cdef describe_levels(Levels *levels, chain):
    sites, twist, levels.centre, magnons = chain
    require(max(magnons) <= MAX_MAGNONS and max(sum(magnons), len(sites)) <= MAX_IN_ALL)
    levels.count, levels.kinds = 0, len(sites)
    for level, count in enumerate(magnons, 1):
        levels.twist[level] = twist[level - 1]
        for _ in range(count):
            levels.level[levels.count] = level
            levels.count += 1
    for k, (rows, columns, count, place, place_low) in enumerate(sites):
        levels.sites[k] = Rectangles(rows, columns, count, place, place_low)


def track_operator(int variant, layout, const double[::1] operators, given, mixing, conditions,
                   int rows, double fall, double[:, ::1] high, double[:, ::1] low,
                   double[:, ::1] noise, uint8_t[::1] arrived, bint extended, double tolerance,
                   int max_steps):
    """Take each row along one homotopy, in place; with ``noise``, polish the ends."""
    cdef const Variant *code = chosen(variant)
    cdef Operator system
    describe(&system, layout, operators, high)
    width = sum(layout.lengths[layout.su:])
    system.given, system.conditions = table_of(given, width), table_of(conditions, rows * width)
    system.mixing = table_of(mixing, layout.su * (layout.su + 1) ** 2)
    system.condition_rows, system.fall = rows, fall
    cdef Paths paths = paths_of(high, low, noise, arrived, tolerance, max_steps)
    cdef int status
    with nogil:
        status = code.track_operator[1 if extended else 0](&system, &paths)
    if status:
        raise MemoryError


def operator_zeros(int variant, layout, const double[::1] operators, const double[::1] mixing, chain,
                   double[:, ::1] high, double[:, ::1] low, double[:, ::1] noise,
                   double[:, ::1] roots_high, double[:, ::1] roots_low,
                   double[::1] energy_high, double[::1] energy_low,
                   double[::1] root_error, double[::1] energy_error):
    """Fill in the roots of all levels, the energy if all sites are alike, and their errors."""
    cdef const Variant *code = chosen(variant)
    cdef Operator system
    describe(&system, layout, operators, high)
    cdef Levels levels
    describe_levels(&levels, chain)
    require(layout.magnons[0] <= MAX_MAGNONS and roots_high.shape[1] == 2 * levels.count)
    require(mixing.shape[0] == 2 * layout.su * (layout.su - 1) ** 3)
    cdef Zeros job = Zeros(
        high.shape[0], &high[0, 0], &low[0, 0], &noise[0, 0], &roots_high[0, 0], &roots_low[0, 0],
        &energy_high[0], &energy_low[0], &root_error[0], &energy_error[0])
    cdef int status
    with nogil:
        status = code.operator_zeros(&system, &mixing[0], &levels, &job)
    if status:
        raise MemoryError


def operator_phases(chain, double[:, ::1] high, double[:, ::1] low, double[::1] error,
                    uint8_t[:, ::1] singular, int32_t[:, ::1] twice_j,
                    int32_t[:, ::1] mean_quarters, int16_t[:, ::1] order, uint8_t[::1] decided):
    """Tidy the roots in place, and fill in their phases."""
    cdef Levels levels
    cdef Phases phases
    cdef Py_ssize_t k
    describe_levels(&levels, chain)
    with nogil:
        for k in range(high.shape[0]):
            phases.singular, phases.twice_j = &singular[k, 0], &twice_j[k, 0]
            phases.mean_quarters, phases.order = &mean_quarters[k, 0], &order[k, 0]
            decided[k] = decide_operator(&levels, &high[k, 0], &low[k, 0], error[k], phases)


def track_roots(const int32_t[:, ::1] sizes, const double[:, ::1] fractions,
                const uint8_t[::1] kinds, double tolerance, double offset,
                uint8_t[::1] reached, double[:, ::1] high, double[:, ::1] low, double[::1] energy,
                double[::1] energy_low, double[::1] error, uint8_t[:, ::1] singular,
                int32_t[:, ::1] twice_j, int32_t[:, ::1] mean_quarters, int16_t[:, ::1] order):
    """
    Solve for each row of ``sizes``, which holds the number of ones that open a word and then,
    for each two, the size of its block if it is the last two there, and otherwise 0.

    Where the end of a path is reached but not decided, only ``high`` is filled in.
    """
    cdef int magnons = sizes.shape[1] - 1
    require(0 < magnons <= MAX_ROOTS)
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
                Phases(&singular[k, 0], &twice_j[k, 0], &mean_quarters[k, 0], &order[k, 0])))


cdef int shared_twos(const int32_t[:, ::1] sizes, Py_ssize_t k, int most):
    """Return how many twos lie in the first blocks that word k shares with the one before it."""
    cdef int twos, shared = 0
    for twos in range(most + 1 if k else 0):
        if sizes[k, twos] != sizes[k - 1, twos]:
            break
        if sizes[k, twos]:
            shared = twos
    return shared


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
    require(0 < 2 * record.magnons <= length <= C_MAX_PROOF_LENGTH)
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
    require(0 < 2 * magnons <= length <= C_MAX_PROOF_LENGTH)
    if not 0 <= digits <= C_MAX_PROOF_DIGITS:
        raise ValueError("too many digits for the kernel")
    for k in range(high.shape[0]):
        proved[k] = prove_decimals(
            length, magnons, &high[k, 0], &low[k, 0], digits, <char *> &texts[k, 0])
        PyErr_CheckSignals()
