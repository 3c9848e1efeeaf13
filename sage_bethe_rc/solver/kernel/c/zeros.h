/* The zeros of real polynomials Q, LANES at once: Aberth's iteration in doubles, then
   Weierstrass's with double-double values. */

#define MAX_ABERTH 80
#define MAX_WEIERSTRASS 8
#define SETTLED 1e-27
/* The last Newton correction is one sample of the rounding noise, not a bound on it. */
#define NOISE_MARGIN 64

typedef struct { vec re, im; } cvec;
typedef struct { dd re, im; } cdd;

INLINE cvec c_sub(cvec a, cvec b) { return (cvec){a.re - b.re, a.im - b.im}; }
INLINE vec c_norm(cvec a) { return vec_mul_add(a.re, a.re, a.im * a.im); }

INLINE cvec c_mul_add(cvec a, cvec b, cvec c) {
    return (cvec){vec_mul_add(a.re, b.re, vec_mul_add(-a.im, b.im, c.re)),
                  vec_mul_add(a.re, b.im, vec_mul_add(a.im, b.re, c.im))};
}

INLINE cvec c_mul(cvec a, cvec b) { return c_mul_add(a, b, (cvec){{0}, {0}}); }

INLINE cvec c_div(cvec a, cvec b) {
    vec scale = 1.0 / c_norm(b);
    return c_mul(a, (cvec){b.re * scale, -b.im * scale});
}

/* On a circle, turned off the axes: a start with a symmetry of Q could never leave it. */
static void start_zeros(int degree, double radius, cvec *start) {
    for (int k = 0; k < degree; k++) {
        double angle = (2 * M_PI * k + 0.7) / degree;
        start[k] = (cvec){splat(0.03 + radius * cos(angle)), splat(0.01 + radius * sin(angle))};
    }
}

static void approximate_zeros(int degree, const dd *q, const cvec *start, cvec *z) {
    mask moving = splat(0) == 0;
    memcpy(z, start, degree * sizeof *z);
    for (int round = 0; round < MAX_ABERTH && any(moving); round++) {
        cvec steps[MAX_MAGNONS], pull[MAX_MAGNONS];
        vec largest = splat(0);
        memset(pull, 0, degree * sizeof *pull);
        for (int k = 0; k < degree; k++) {
            for (int j = k + 1; j < degree; j++) {
                cvec gap = c_sub(z[k], z[j]);
                vec scale = 1.0 / c_norm(gap), re = gap.re * scale, im = gap.im * scale;
                pull[k].re += re, pull[k].im -= im, pull[j].re -= re, pull[j].im += im;
            }
            cvec value = {q[degree].hi, {0}}, slope = {{0}, {0}};
            for (int a = degree - 1; a >= 0; a--) {
                slope = c_mul_add(slope, z[k], value);
                value = c_mul_add(value, z[k], (cvec){q[a].hi, {0}});
            }
            steps[k] = c_div(value, c_sub(slope, c_mul(value, pull[k])));
            largest = vec_max(largest, c_norm(steps[k]));
        }
        for (int k = 0; k < degree; k++) {
            z[k].re -= vec_select(moving, steps[k].re, splat(0));
            z[k].im -= vec_select(moving, steps[k].im, splat(0));
        }
        moving &= largest > 1e-12;
    }
}

INLINE cvec c_rounded(cdd z) { return (cvec){z.re.hi, z.im.hi}; }

static cvec value_at(int degree, const dd *q, cdd z) {
    cdd value = {q[degree], dd_from(splat(0))};
    for (int a = degree - 1; a >= 0; a--)
        value = (cdd){dd_mul_add(value.re, z.re, dd_mul_add(dd_neg(value.im), z.im, q[a])),
                      dd_mul_add(value.re, z.im, dd_mul(value.im, z.re))};
    return c_rounded(value);
}

/* Find z, and estimate the error of each zero from the `doubt` in each coefficient. */
static void find_zeros(int degree, const dd *q, const vec *doubt, const cvec *start, cdd *z, vec *errors) {
    mask moving = splat(0) == 0;
    cvec guess[MAX_MAGNONS], steps[MAX_MAGNONS], slopes[MAX_MAGNONS];
    approximate_zeros(degree, q, start, guess);
    for (int k = 0; k < degree; k++) z[k] = (cdd){dd_from(guess[k].re), dd_from(guess[k].im)};
    for (int round = 0; round < MAX_WEIERSTRASS && any(moving); round++) {
        vec largest = splat(0);
        for (int k = 0; k < degree; k++) {
            slopes[k] = (cvec){q[degree].hi, {0}};
            for (int j = 0; j < degree; j++)
                if (j != k) slopes[k] = c_mul(slopes[k], c_sub(c_rounded(z[k]), c_rounded(z[j])));
            steps[k] = c_div(value_at(degree, q, z[k]), slopes[k]);
            largest = vec_max(largest, c_norm(steps[k]));
        }
        moving &= largest > SETTLED * SETTLED;
        for (int k = 0; k < degree; k++) {
            z[k].re = dd_select(moving, dd_add(z[k].re, dd_from(-steps[k].re)), z[k].re);
            z[k].im = dd_select(moving, dd_add(z[k].im, dd_from(-steps[k].im)), z[k].im);
        }
    }
    for (int k = 0; k < degree; k++) {
        vec modulus = vec_sqrt(c_norm(c_rounded(z[k]))), spread = splat(0);
        for (int a = degree; a >= 0; a--) spread = vec_mul_add(spread, modulus, doubt[a]);
        errors[k] = spread / vec_sqrt(c_norm(slopes[k])) + 2 * vec_sqrt(c_norm(steps[k]));
    }
}

/* Store root k of `total`, for the lines from `first` on. */
INLINE void store_zero(const Zeros *job, size_t first, int total, int k, cdd z) {
    store_dd(job->roots_high, job->roots_low, first, job->count, 2 * total, 2 * k, z.re);
    store_dd(job->roots_high, job->roots_low, first, job->count, 2 * total, 2 * k + 1, z.im);
}

INLINE void store_energy_and_errors(const Zeros *job, size_t first, dd energy, vec energy_error, vec root_error) {
    store_dd(job->energy_high, job->energy_low, first, job->count, 1, 0, energy);
    store_column(job->energy_error, first, job->count, 1, 0, energy_error);
    store_column(job->root_error, first, job->count, 1, 0, root_error);
}
