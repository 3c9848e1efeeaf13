/* Where everything stands in a point, and the memory to work in. */

#define GROUP 4 /* independent sums that are kept in registers */

/* How fast the typical size of a coefficient may fall towards higher and lower powers. */
#define FALL_UP 0.0625
#define FALL_DOWN 0.25

typedef struct {
    int rank, sites, size, stride, is_twisted;
    /* Polynomial number i < rank is p_(i+1), and number rank + k is C_k. */
    int start[2 * MAX_RANK + 2], length[2 * MAX_RANK + 1];
    int unknown_c;                     /* the coefficients of the C_k that are not given */
    int rows[MAX_RANK];                /* the equations in D p_i = 0 */
    int gauges[MAX_RANK];              /* the p_j from p_i on that can be added to it */
    int row_start[MAX_RANK + 1];       /* of each block, whose gauge rows come first */
    int conditions;                    /* rows on the C_k alone, after all blocks */
    int image[MAX_RANK][MAX_RANK + 1]; /* of what multiplies C_k in D p_i, with zeros around it */
    int images_size, spare_rows;       /* rows left over when the p_i are eliminated */
    double fall_up;
    const double *operators;
} Layout;

INLINE int larger(int a, int b) { return a > b ? a : b; }
INLINE int smaller(int a, int b) { return a < b ? a : b; }
INLINE int block_height(const Layout *at, int i) { return at->gauges[i] + at->rows[i]; }

INLINE int image_length(const Layout *at, int i, int k) {
    return at->is_twisted ? at->length[i] : larger(0, at->length[i] - (at->rank - k));
}

INLINE int unknowns_in(const Layout *at, int k) {
    return k < 2 ? 0 : at->is_twisted ? at->sites + 1 : larger(0, at->sites - k);
}

static void set_layout(Layout *at, const Operator *system) {
    int n = system->rank;
    *at = (Layout){.rank = n, .sites = system->sites, .is_twisted = system->is_twisted, .images_size = GROUP,
                   .conditions = system->condition_rows, .spare_rows = system->condition_rows,
                   .fall_up = system->fall ? system->fall : FALL_UP, .operators = system->operators};
    for (int i = 0; i <= 2 * n; i++) {
        at->length[i] = i < n ? system->degrees[i] + 1 : larger(0, at->sites + 1 - (at->is_twisted ? 0 : i - n));
        at->size = at->start[i + 1] = at->start[i] + at->length[i];
    }
    for (int k = 0; k <= n; k++) at->unknown_c += unknowns_in(at, k);
    for (int i = 0; i < n; i++) {
        at->stride = larger(at->stride, at->length[i]);
        at->gauges[i] = system->gauges[i];
        at->rows[i] = larger(0, at->sites - system->equals[i] + system->degrees[i]);
        at->row_start[i + 1] = at->row_start[i] + block_height(at, i);
        at->spare_rows += block_height(at, i) - at->length[i];
        for (int k = 0; k <= n; k++) {
            at->image[i][k] = at->images_size;
            at->images_size += image_length(at, i, k) + GROUP;
        }
    }
}

/* Which unknown of the operator stands at a place of the point, or -1 if it is given. */
INLINE int unknown_at(const Layout *at, int place) {
    int k = 0, before = 0;
    while (place >= at->start[at->rank + k + 1]) before += unknowns_in(at, k++);
    place -= at->start[at->rank + k];
    return place < unknowns_in(at, k) ? before + place : -1;
}

/* The coefficients of sigma^e delta^j u^c, as high and low parts in turn. */
INLINE const double *operator_column(const Layout *at, int e, int j, int c) {
    return at->operators + 2 * at->stride * (c + at->stride * (j + (at->rank + 1) * e));
}

INLINE dd table_entry(const double *table, int place) {
    return (dd){splat(table[2 * place]), splat(table[2 * place + 1])};
}

/* Memory is laid out twice: first without a base, to learn its size. */
typedef struct { char *base; size_t used; } Arena;

static void *reserve(Arena *arena, size_t bytes) {
    arena->used += bytes;
    return arena->base ? arena->base + (arena->used - bytes) : NULL;
}

static int open_arena(Arena *arena) {
    if (posix_memalign((void **)&arena->base, 64, arena->used)) return 0;
    memset(arena->base, 0, arena->used);
    arena->used = 0;
    return 1;
}

#define RESERVE(arena, pointer, count) ((pointer) = reserve(arena, (size_t)(count) * sizeof *(pointer)))

/* Scale each p_i to about 1, and take out of it the lower ones. */
static void orthogonalise(const Layout *at, dd *x) {
    vec norms[MAX_RANK];
    for (int i = at->rank - 1; i >= 0; i--) {
        dd *p = x + at->start[i];
        for (int j = i + at->gauges[i] - 1; j > i; j--) {
            const dd *lower = x + at->start[j];
            vec overlap = splat(0);
            for (int c = 0; c < at->length[j]; c++) overlap += p[c].hi * lower[c].hi;
            for (int c = 0; c < at->length[j]; c++) p[c] = dd_scale_add(-overlap / norms[j], lower[c], p[c]);
        }
        vec norm = splat(0);
        for (int c = 0; c < at->length[i]; c++) norm += p[c].hi * p[c].hi;
        vec factor = 1.0 / (vec)((mask)vec_sqrt(norm) & 0x7ff0000000000000); /* a power of two */
        for (int c = 0; c < at->length[i]; c++) p[c] = (dd){p[c].hi * factor, p[c].lo * factor};
        norms[i] = norm * factor * factor;
    }
}

/* Raise a size that is far below those of its neighbours, by chance or by symmetry. */
INLINE void envelope(const Layout *at, vec *sizes, int count) {
    for (int c = 1; c < count; c++) sizes[c] = vec_max(sizes[c], at->fall_up * sizes[c - 1]);
    for (int c = count - 2; c >= 0; c--) sizes[c] = vec_max(sizes[c], FALL_DOWN * sizes[c + 1]);
}

/* The typical size of each coefficient. That of C_k is at least that of C_0. */
static void typical_sizes(const Layout *at, const dd *x, vec *sizes) {
    for (int i = 0; i <= 2 * at->rank; i++) {
        vec *own = sizes + at->start[i];
        for (int c = 0; c < at->length[i]; c++) {
            own[c] = vec_abs(x[at->start[i] + c].hi);
            int k = i - at->rank;
            if (k > 0 && c + k <= at->sites) own[c] = vec_max(own[c], sizes[at->start[at->rank] + c + k]);
            /* A symmetric twist can leave a whole C_k out. */
            if (k >= 0 && at->is_twisted) {
                vec beside = k ? own[c - at->length[i]] : vec_abs(x[at->start[i + 1] + c].hi);
                own[c] = vec_max(own[c], at->fall_up * beside);
            }
        }
        envelope(at, own, at->length[i]);
    }
}
