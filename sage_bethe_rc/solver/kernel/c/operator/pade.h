/* A denominator that turns the Taylor series of a path into a Pade approximant.
   Unlike wronskian/pade.h it measures each coefficient by its own size. */

#define OP_ORDER 10
#define OP_POLES 6

/* Choose 1 + d_1 t + ... so that the last term of its product with the series is least. C_0 and
   C_1 are given, and have no poles. `terms` starts at order 0. */
static void fit_poles(const Layout *at, const vec *terms, const vec *sizes, vec *d) {
    vec gram[OP_POLES + 1][OP_POLES + 1] = {{{0}}};
    for (int c = 0; c < at->size; c++) {
        if (c >= at->start[at->rank] && c < at->start[at->rank + 2]) continue;
        vec unit = 1.0 / sizes[c], late[OP_POLES + 1];
        for (int i = 0; i <= OP_POLES; i++) late[i] = terms[(OP_ORDER - i) * at->size + c] * unit;
        for (int i = 1; i <= OP_POLES; i++)
            for (int j = 0; j <= i; j++) gram[i][j] = vec_mul_add(late[i], late[j], gram[i][j]);
    }
    for (int i = 1; i <= OP_POLES; i++) gram[i][i] = gram[i][i] * (1 + RIDGE) + 1e-200;
    for (int k = OP_POLES; k > 0; k--)
        for (int i = 1; i < k; i++) {
            vec factor = -gram[k][i] / gram[k][k];
            for (int j = 0; j <= i; j++) gram[i][j] = vec_mul_add(factor, gram[k][j], gram[i][j]);
        }
    d[0] = splat(1);
    for (int k = 1; k <= OP_POLES; k++) {
        vec sum = splat(0);
        for (int j = 0; j < k; j++) sum = vec_mul_add(gram[k][j], d[j], sum);
        d[k] = -sum / gram[k][k];
    }
}

/* The factor of each term of the series in the approximant's value after a step. */
static void weigh_terms(const vec *d, vec step, vec *weights) {
    vec partial[OP_ORDER + 1];
    sum_denominator(d, OP_POLES, OP_ORDER, step, weights, partial);
    for (int k = 1; k <= OP_ORDER; k++) weights[k] *= partial[OP_ORDER - k] / partial[OP_ORDER];
}
