/* Prove what a record says of an enclosed solution: its order of real parts, J and momentum.
   Differences are taken in fine balls, and only then rounded. */

static inline rough real_gap(const Enclosure *found, int k, int j) {
    return rough_of(fine_sub(found->roots[k].re, found->roots[j].re));
}

/* shift + Im(z_k - z_j) */
static inline rough height_gap(const Enclosure *found, int k, int j, double shift) {
    return rough_of(fine_add(fine_from(shift), fine_sub(found->roots[k].im, found->roots[j].im)));
}

static inline rough height_of(const Enclosure *found, int k, double shift) {
    return rough_of(fine_add(fine_from(shift), found->roots[k].im));
}

static inline int are_level(const Enclosure *found, int k, int j) {
    return j == k || j == found->conjugate[k] || (found->is_imaginary[k] && found->is_imaginary[j]);
}

static int proves_order(const Enclosure *found, const int16_t *order) {
    int sides[MAX_PROOF_MAGNONS];
    for (int k = 0; k < found->count; k++) {
        sides[k] = sign_of(rough_of(found->roots[k].re));
        if (!sides[k] && !found->is_imaginary[k]) return 0;
    }
    for (int k = 0; k < found->count; k++) {
        int place = sides[k];
        for (int j = 0; j < found->count; j++) {
            if (are_level(found, k, j) || sides[j] != sides[k] || found->conjugate[j] < j) continue;
            int sign = sign_of(real_gap(found, k, j));
            if (!sign) return 0;
            if (sign == sides[k]) place += sign;
        }
        if (order[k] != place) return 0;
    }
    return 1;
}

/* (2 / pi) Re Arctan(x + iy) off the imaginary axis, given 1 - y and 1 + y. */
static rough off_axis(rough x, rough below, rough above) {
    rough size = {fabs(x.mid), is_nonzero(x) ? x.rad : INFINITY};
    rough sum = rough_add(half_turns(below, size), half_turns(above, size));
    return x.mid < 0 ? rough_neg(sum) : sum;
}

/* The same on the axis, with the cuts of Kirillov and Sakamoto. */
static rough on_axis(rough below, rough above) {
    if (sign_of(below) < 0) return rough_from(1);
    if (sign_of(above) < 0) return rough_from(-1);
    return (rough){0, sign_of(below) && sign_of(above) ? 0 : INFINITY};
}

/* Whether a ball that is known to hold an integer holds this one and no other. */
static int is_only(rough ball, double integer) {
    rough rest = rough_sub(ball, rough_from(integer));
    return largest(rest) < 0.5 && !is_nonzero(rest);
}

static int proves_quantum_numbers(const Enclosure *found, const Record *record) {
    rough angles[MAX_PROOF_MAGNONS], cuts[MAX_PROOF_MAGNONS];
    for (int k = 0; k < found->count; k++) {
        rough below = rough_neg(height_of(found, k, -0.5)), above = height_of(found, k, 0.5);
        angles[k] = cuts[k] = rough_from(0);
        if (!found->is_imaginary[k])
            angles[k] = rough_scaled(found->length, off_axis(rough_of(found->roots[k].re), below, above));
        else if (!found->is_singular[k])
            cuts[k] = rough_scaled(found->length, on_axis(below, above));
    }
    for (int k = 0; k < found->count; k++)
        for (int j = k + 1; j < found->count; j++) {
            if (found->is_singular[k] && found->is_singular[j]) continue;
            rough below = height_gap(found, j, k, 1), above = height_gap(found, k, j, 1);
            int is_level = are_level(found, k, j);
            rough term = is_level ? on_axis(below, above) : off_axis(real_gap(found, k, j), below, above);
            rough *sums = is_level ? cuts : angles;
            sums[k] = rough_sub(sums[k], term), sums[j] = rough_add(sums[j], term);
        }
    for (int k = 0; k < found->count; k++) {
        rough twice_j = found->is_singular[k] ? rough_from(0) : rough_add(angles[k], cuts[k]);
        if (record->singular[k] != found->is_singular[k] || !is_only(twice_j, record->twice_j[k]) ||
            !is_only(rough_scaled(2, angles[k]), record->mean_quarters[k]))
            return 0;
    }
    return 1;
}

/* As the roots come in conjugates, the arguments of the z - i/2 are those of the z + i/2, negated. */
static int proves_momentum(const Enclosure *found, int64_t momentum) {
    rough turns = rough_from(0.5 * found->has_singular_pair);
    for (int k = 0; k < found->count; k++)
        if (!found->is_singular[k])
            turns = rough_add(turns, half_turns(rough_of(found->roots[k].re), height_of(found, k, 0.5)));
    double whole_turns = rint(turns.mid - (double)momentum / found->length);
    return 0 <= momentum && momentum < found->length &&
           is_only(rough_scaled(found->length, turns), momentum + found->length * whole_turns);
}

/* Lower and upper bounds of the real and of the imaginary part of Q at a point. */
static void enclose_value(const Enclosure *found, const double *point, double *box) {
    rough_complex value = {rough_from(1), rough_from(0)};
    for (int k = 0; k < found->count; k++) {
        rough_complex root = rough_complex_of(found->roots[k]);
        value = rough_times(value, (rough_complex){rough_sub(rough_from(point[0]), root.re),
                                                   rough_sub(rough_from(point[1]), root.im)});
    }
    for (int part = 0; part < 2; part++) {
        rough ball = part ? value.im : value.re;
        double reach = bound(ball.rad + 2 * ULP * largest(ball));
        box[2 * part] = ball.mid - reach, box[2 * part + 1] = ball.mid + reach;
    }
}
