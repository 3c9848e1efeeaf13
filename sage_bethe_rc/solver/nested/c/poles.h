/* A denominator that turns the Taylor series of a path into a Pade approximant. */

#define ORDER 10
#define POLES 6
#define RIDGE 1e-13 /* late terms of a series are nearly parallel */

/* Choose 1 + d_1 t + ... so that the last term of its product with the series is least. C_0 and
   C_1 are given, and have no poles. `terms` starts at order 0. */
static void fit_poles(const Layout *at, const vec *terms, const vec *sizes, vec *d) {
    vec gram[POLES + 1][POLES + 1] = {{{0}}};
    for (int c = 0; c < at->size; c++) {
        if (c >= at->start[at->rank] && c < at->start[at->rank + 2]) continue;
        vec unit = 1.0 / sizes[c], late[POLES + 1];
        for (int i = 0; i <= POLES; i++) late[i] = terms[(ORDER - i) * at->size + c] * unit;
        for (int i = 1; i <= POLES; i++)
            for (int j = 0; j <= i; j++) gram[i][j] = vec_mul_add(late[i], late[j], gram[i][j]);
    }
    for (int i = 1; i <= POLES; i++) gram[i][i] = gram[i][i] * (1 + RIDGE) + 1e-200;
    for (int k = POLES; k > 0; k--)
        for (int i = 1; i < k; i++) {
            vec factor = -gram[k][i] / gram[k][k];
            for (int j = 0; j <= i; j++) gram[i][j] = vec_mul_add(factor, gram[k][j], gram[i][j]);
        }
    d[0] = splat(1);
    for (int k = 1; k <= POLES; k++) {
        vec sum = splat(0);
        for (int j = 0; j < k; j++) sum = vec_mul_add(gram[k][j], d[j], sum);
        d[k] = -sum / gram[k][k];
    }
}

/* The factor of each term of the series in the approximant's value after a step. */
static void weigh_terms(const vec *d, vec step, vec *weights) {
    vec partial[ORDER + 1];
    weights[0] = partial[0] = splat(1);
    for (int k = 1; k <= ORDER; k++) {
        weights[k] = weights[k - 1] * step;
        partial[k] = k <= POLES ? vec_mul_add(d[k], weights[k], partial[k - 1]) : partial[k - 1];
    }
    for (int k = 1; k <= ORDER; k++) weights[k] *= partial[ORDER - k] / partial[ORDER];
}
