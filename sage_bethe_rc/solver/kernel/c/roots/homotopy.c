/* Following the roots while a block of sites comes in from infinity.

   The block is at 1/t - 1, for t from 0 to 1. While it is far away the earlier roots stay where
   they are. Solutions never meet while the sites are real, so this ends where the Wronskian
   path does.

   With all sites at 0 the equations may be singular. So every block but the last stops short of
   0, and goes the rest of its way while the next one comes in. */
#include "deviated.h"

#define POINTS 7 /* from which the predictor extrapolates */
#define MAX_STEPS 3000
#define MAX_CORRECTIONS 6
#define SHORTEST_STEP 1e-9
#define START_ERROR 0.05
#define ROUNDING 1e-8   /* a correction this small may be noise */
#define CORRECTED 1e-11 /* what Newton's method may leave */
#define NEAR_ERROR 1e-3 /* of an end that is only extrapolated */

typedef struct {
    const Prefix *before;
    int sites;
    double goal; /* the time at which the block stops */
    /* The last points, oldest first. They hold t times the roots, which is finite at t = 0. */
    int known;
    double times[POINTS];
    number scaled[POINTS][MAX_ROOTS];
    double time;
    Roots roots;
} Path;

/* Predicted roots. An error in one of them counts `weight` times. */
typedef struct {
    Sites sites;
    Roots roots;
    double weight[MAX_ROOTS], estimate;
} Guess;

static Sites sites_at(const Path *path, double time) {
    const Prefix *before = path->before;
    if (time == 1) return (Sites){.count = {before->length + path->sites}};
    return (Sites){{0, before->offset * (1 - time / path->goal), 1 / time - 1},
                   {before->length - before->recent, before->recent, path->sites}};
}

/* Other solutions are about 1 / weight away: a turn of the phase, or the way to a neighbour. */
static void weigh(Guess *guess) {
    const Roots *roots = &guess->roots;
    for (int k = 0; k < roots->count; k++) {
        guess->weight[k] = 0;
        for (int c = 0; c < CLUSTERS; c++) {
            double nearness = 1 / (1 + size_of(roots->z[k] - guess->sites.point[c]));
            if (guess->sites.count[c]) guess->weight[k] += nearness * (1 + guess->sites.count[c] * nearness);
        }
        for (int j = 0; j < k; j++) {
            double nearness = 1 / (1 + size_of(roots->z[k] - roots->z[j]));
            guess->weight[k] += nearness, guess->weight[j] += nearness;
        }
    }
}

static int nearest_to(const Roots *roots, number z, int except) {
    int nearest = NONE;
    for (int j = 0; j < roots->count; j++)
        if (j != except && (nearest == NONE || norm_of(roots->z[j] - z) < norm_of(roots->z[nearest] - z)))
            nearest = j;
    return nearest;
}

/* The weighted distance from the guess to the solution, or NaN unless Newton's method goes
   straight there. */
static double correct(const Guess *guess, double allowed, Roots *roots) {
    Ladders ladders;
    Linear linear;
    double last = 0, distance = 0;
    find_ladders(roots, &ladders);
    for (int count = 0;; count++) {
        double change = 0;
        linearise(&guess->sites, roots, &ladders, &linear);
        solve_linear(&linear, linear.residual);
        for (int k = 0; k < roots->moving; k++) {
            roots->z[k] -= linear.residual[k];
            change = larger(change, guess->weight[k] * size_of(linear.residual[k]));
        }
        if (change < ROUNDING) break;
        if (!(change < allowed) || count == MAX_CORRECTIONS) return NAN;
        if (change * change * change < CORRECTED * last * last) break;
        last = change, allowed = change / 5;
    }
    for (int k = 0; k < roots->count; k++) {
        double moved = size_of(roots->z[k] - guess->roots.z[k]);
        /* The equations also have solutions with a repeated root, and those are not physical. */
        int other = nearest_to(roots, roots->z[k], k);
        if (other != NONE && !(8 * moved + 1e-7 < size_of(roots->z[k] - roots->z[other]))) return NAN;
        distance = larger(distance, guess->weight[k] * moved);
    }
    return distance;
}

/* Lagrange's weights for all known points, and for all but the oldest. */
static void lagrange(const Path *path, double time, double *fine, double *rough) {
    const double *times = path->times;
    for (int a = 0; a < path->known; a++) {
        double numerator = 1, denominator = 1;
        for (int b = 0; b < path->known; b++)
            if (b != a) numerator *= time - times[b], denominator *= times[a] - times[b];
        fine[a] = numerator / denominator;
        rough[a] = fine[a] * (times[a] - times[0]) / (time - times[0]);
    }
}

static number extrapolated(const Path *path, const double *weights, int k) {
    number sum = 0;
    for (int a = 0; a < path->known; a++) sum += weights[a] * path->scaled[a][k];
    return sum;
}

/* Where two roots collide they are not smooth, but their sum and their squared gap are. */
static number extrapolated_gap(const Path *path, const double *weights, int k, int j, number like) {
    number square = 0;
    for (int a = 0; a < path->known; a++) {
        number gap = path->scaled[a][k] - path->scaled[a][j];
        square += weights[a] * (gap * gap);
    }
    number gap = csqrt(square);
    return creal(gap * conj(like)) < 0 ? -gap : gap;
}

static void predict(const Path *path, double time, double tolerance, Guess *guess) {
    double fine[POINTS], rough[POINTS];
    number *z = guess->roots.z, doubt[MAX_ROOTS];
    const Roots *last = &path->roots;
    lagrange(path, time, fine, rough);
    guess->sites = sites_at(path, time);
    guess->roots.count = guess->roots.moving = last->count;
    for (int k = 0; k < last->count; k++) {
        z[k] = extrapolated(path, fine, k) / time;
        doubt[k] = z[k] - extrapolated(path, rough, k) / time;
    }
    weigh(guess);
    for (int k = 0; k < last->count && path->known > 3; k++) {
        if (guess->weight[k] * size_of(doubt[k]) < tolerance / 16) continue;
        int j = nearest_to(last, last->z[k], k);
        if (j == NONE || nearest_to(last, last->z[j], j) != k) continue;
        number gap = extrapolated_gap(path, fine, k, j, last->z[k] - last->z[j]) / time;
        number gap_doubt = gap - extrapolated_gap(path, rough, k, j, gap) / time;
        if (size_of(gap_doubt) >= size_of(doubt[k] - doubt[j])) continue;
        number sum = z[k] + z[j], sum_doubt = doubt[k] + doubt[j];
        z[k] = (sum + gap) / 2, doubt[k] = (sum_doubt + gap_doubt) / 2;
        z[j] = (sum - gap) / 2, doubt[j] = (sum_doubt - gap_doubt) / 2;
    }
    guess->estimate = 0;
    for (int k = 0; k < last->count; k++)
        guess->estimate = larger(guess->estimate, guess->weight[k] * size_of(doubt[k]));
}

/* Whether a gap turns so far, as seen from the poles beside it, that a whole turn could hide. */
static int is_leap(number before, number after) {
    double height = fabs(cimag(after)) > 2 ? fabs(cimag(after)) - 1 : 1;
    return height * fabs(creal(after - before)) > height * height + creal(before) * creal(after);
}

static int has_leap(const Path *path, const Guess *guess) {
    const number *before = path->roots.z, *after = guess->roots.z;
    Sites sites = sites_at(path, path->time);
    for (int k = 0; k < path->roots.count; k++) {
        for (int c = 0; c < CLUSTERS; c++)
            if (is_leap(before[k] - sites.point[c], after[k] - guess->sites.point[c])) return 1;
        for (int j = 0; j < k; j++)
            if (is_leap(before[k] - before[j], after[k] - after[j])) return 1;
    }
    return 0;
}

static void record(Path *path, double time, const Roots *roots) {
    if (path->known == POINTS) {
        path->known--;
        for (int a = 0; a < path->known; a++) {
            path->times[a] = path->times[a + 1];
            for (int k = 0; k < roots->count; k++) path->scaled[a][k] = path->scaled[a + 1][k];
        }
    }
    for (int k = 0; k < roots->count; k++) path->scaled[path->known][k] = time * roots->z[k];
    path->times[path->known++] = path->time = time;
    path->roots = *roots;
}

/* Record the limit t = 0, and a first point so near it that no phase has turned far. */
static int start(Path *path, const Prefix *before, Block block) {
    int old = before->roots.count, excess = before->length - 2 * old;
    double reach = 1, distance = before->length + block.sites;
    path->before = before, path->sites = block.sites, path->known = 1, path->times[0] = 0;
    for (int k = 0; k < old; k++) {
        path->scaled[0][k] = 0;
        reach += size_of(before->roots.z[k]) * (1 + 2.0 / excess);
    }
    for (int k = 0; k < block.twos; k++) {
        path->scaled[0][old + k] = number_of(block.fractions[2 * k], block.fractions[2 * k + 1]);
        distance = larger(distance, reach / size_of(path->scaled[0][old + k]));
    }
    double time = 1 / (32 * distance);
    for (int attempt = 0; attempt < 5; attempt++, time /= 8) {
        Guess guess = {.sites = sites_at(path, time), .roots = before->roots};
        for (int k = old; k < old + block.twos; k++) guess.roots.z[k] = path->scaled[0][k] / time;
        guess.roots.count = guess.roots.moving = old + block.twos;
        weigh(&guess);
        Roots roots = guess.roots;
        if (isnan(correct(&guess, START_ERROR, &roots))) continue;
        record(path, time, &roots);
        return 1;
    }
    return 0;
}

/* Move the root nearest to `z` behind the moving ones. */
static void set_aside(Guess *guess, number z) {
    Roots *roots = &guess->roots;
    int k = nearest_to(roots, z, NONE), last = --roots->moving;
    number root = roots->z[k];
    roots->z[k] = roots->z[last], roots->z[last] = root;
}

static double correct_singular(Guess guess, double allowed, Roots *roots) {
    set_aside(&guess, 0.5 * I), set_aside(&guess, -0.5 * I);
    weigh(&guess);
    *roots = guess.roots;
    roots->z[roots->moving] = -0.5 * I, roots->z[roots->moving + 1] = 0.5 * I;
    return correct(&guess, allowed, roots);
}

static int follow(Path *path, double tolerance, int kind) {
    double goal = path->goal, step = path->time / 4, allowed = 16 * tolerance, best = NEAR_ERROR;
    Roots extrapolated_end;
    for (int count = 0; count < MAX_STEPS && step > SHORTEST_STEP * path->time; count++) {
        /* Equal steps up to the goal keep the last point but one away from it. */
        double steps = ceil((goal - path->time) / step), error = NAN;
        double time = steps > 1 ? path->time + (goal - path->time) / steps : goal;
        Guess guess;
        /* Strings that will share their centre meet so closely that the path may stall early. */
        if (goal == 1 && steps <= 4 && path->known == POINTS) {
            predict(path, 1, tolerance, &guess);
            if (guess.estimate < best) best = guess.estimate, extrapolated_end = guess.roots;
        }
        predict(path, time, tolerance, &guess);
        Roots roots = guess.roots;
        if (!has_leap(path, &guess))
            error = time == 1 && kind == SINGULAR ? correct_singular(guess, allowed, &roots)
                                                  : correct(&guess, allowed, &roots);
        step = time - path->time;
        if (error < allowed) {
            step *= fmin(2, 0.9 * pow(tolerance / error, 0.7 / path->known));
            record(path, time, &roots);
            if (time == goal) return ARRIVED;
        } else {
            if (best < NEAR_ERROR && step < 1e-4) break;
            step *= 0.45;
        }
    }
    if (best == NEAR_ERROR) return LOST;
    path->roots = extrapolated_end;
    return NEAR;
}

int add_block(const Prefix *before, Block block, Care care, Prefix *after) {
    Path path = {.goal = 1 / (1 + care.offset)};
    if (!start(&path, before, block) || follow(&path, care.tolerance, PLAIN) != ARRIVED) return LOST;
    *after = (Prefix){before->length + block.sites, block.sites, care.offset, path.roots};
    return ARRIVED;
}

int add_last_block(const Prefix *before, Block block, Care care, int kind, Prefix *after) {
    Path path = {.goal = 1};
    if (!start(&path, before, block)) return LOST;
    int outcome = follow(&path, care.tolerance, kind);
    *after = (Prefix){before->length + block.sites, 0, 0, path.roots};
    return outcome;
}
