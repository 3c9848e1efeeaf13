/* From a polished Q to its roots and their energy, LANES solutions at once. */

/* The energy is the sum of -Re 1 / (2 z^2 + 1/2); a singular root gives -1/2. */
static dd energy_of(int degree, const cdd *z, const vec *errors, vec *energy_error) {
    dd energy = dd_from(splat(0));
    *energy_error = splat(1e-29);
    for (int k = 0; k < degree; k++) {
        dd re = dd_mul_add(z[k].re, z[k].re, dd_mul_add(dd_neg(z[k].im), z[k].im, dd_from(splat(0.25))));
        dd im = dd_mul(dd_add(z[k].re, z[k].re), z[k].im);
        dd norm = dd_mul_add(re, re, dd_mul(im, im));
        mask singular = norm.hi < EXACT * EXACT;
        dd term = dd_select(singular, dd_from(splat(1)), dd_mul(re, dd_inverse(norm)));
        energy = dd_scale_add(splat(-0.5), term, energy);
        vec slope = vec_sqrt(c_norm(c_rounded(z[k]))) / norm.hi;
        *energy_error += vec_select(singular, splat(0), slope * errors[k]);
    }
    return energy;
}

static void wronskian_zeros(int length, int degree, const Zeros *job) {
    cvec start[MAX_MAGNONS];
    start_zeros(degree, 0.6, start);
    for (size_t first = 0; first < job->count; first += LANES) {
        dd q[MAX_MAGNONS + 1];
        vec doubt[MAX_MAGNONS + 1], errors[MAX_MAGNONS], root_error = splat(0), energy_error;
        cdd z[MAX_MAGNONS];
        for (int a = 0; a <= degree; a++) {
            q[a] = load_dd(job->high, job->low, first, job->count, length + 3, a);
            vec noise = load_column(job->noise, first, job->count, degree + 1, a);
            doubt[a] = NOISE_MARGIN * (vec_abs(noise) + 0x1p-104 * vec_abs(q[a].hi));
        }
        find_zeros(degree, q, doubt, start, z, errors);
        for (int k = 0; k < degree; k++) root_error += errors[k], store_zero(job, first, degree, k, z[k]);
        dd energy = energy_of(degree, z, errors, &energy_error);
        store_energy_and_errors(job, first, energy, energy_error, root_error);
    }
}
