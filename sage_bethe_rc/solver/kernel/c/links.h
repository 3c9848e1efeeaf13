/* The roots of one solution in double-doubles, and the links between them.

   J depends on the side of a cut on which a difference of roots lies, and in a string
   the deviation z_k - z_j - i can be far below the error of the roots. Such a link takes
   its deviation from the Bethe equation of the upper root, as a product, from the top down. */
#include "phases.h"

#define SMALLEST_LINK 1e-250 /* well clear of underflow */

typedef struct { double x, y, x_low, y_low; } Root;

typedef struct {
    int count;
    double error;
    Root z[MAX_IN_ALL];
    int conjugate[MAX_IN_ALL], below[MAX_IN_ALL], above[MAX_IN_ALL];
    number deviation[MAX_IN_ALL]; /* z_k - z_below - i */
} Solution;

static inline Root load_root(const double *high, const double *low, int k) {
    return (Root){high[2 * k], high[2 * k + 1], low[2 * k], low[2 * k + 1]};
}

static inline void store_root(double *high, double *low, int k, Root z) {
    high[2 * k] = z.x, high[2 * k + 1] = z.y, low[2 * k] = z.x_low, low[2 * k + 1] = z.y_low;
}

static inline Root conjugate(Root z) { return (Root){z.x, -z.y, z.x_low, -z.y_low}; }

/* Insert z among `count` roots that run from the top down, and then from the left. */
static inline void insert_root(Root *roots, int count, Root z) {
    int k = count;
    for (; k > 0 && (z.y > roots[k - 1].y || (z.y == roots[k - 1].y && z.x < roots[k - 1].x)); k--)
        roots[k] = roots[k - 1];
    roots[k] = z;
}

/* z + i * shift, and a - b + i * shift, rounded only after the cancellation. */
static inline number moved(Root z, double shift) { return number_of(z.x, (z.y + shift) + z.y_low); }

static inline number apart(Root a, Root b, double shift) {
    double sum = a.y - b.y, from_b = sum - a.y;
    double lost = (a.y - (sum - from_b)) - (b.y + from_b) + (a.y_low - b.y_low);
    return number_of((a.x - b.x) + (a.x_low - b.x_low), (sum + shift) + lost);
}

/* z_k - z_j + i * shift; across a link, its deviation. */
static inline number gap(const Solution *s, int k, int j, double shift) {
    if (shift < 0 && s->below[k] == j) return s->deviation[k];
    if (shift > 0 && s->above[k] == j) return -s->deviation[j];
    return apart(s->z[k], s->z[j], shift);
}

/* Link root k to root j below it; return 0 if either has such a link already. */
static inline int add_link(Solution *s, int k, int j) {
    if (s->below[k] != NONE || s->above[j] != NONE) return 0;
    s->below[k] = j, s->above[j] = k;
    return 1;
}

/* Whether the roots allow this deviation below root k, which has a `relative_error`. */
static inline int fits_link(const Solution *s, int k, number deviation, double relative_error) {
    double doubt = 4 * s->error + relative_error * size_of(deviation);
    return size_of(deviation - apart(s->z[k], s->z[s->below[k]], -1)) <= doubt;
}
