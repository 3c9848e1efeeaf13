/* Krawczyk's test on W(Q, P) = u^N, with Q monic and no term u^l in P.

   With any matrix Y, if |Y F(x)| + |1 - Y F'(X)| r < r for the box X = x +- r, then X holds
   exactly one solution. F is taken in fine balls and F' in rough ones. */

#define MAX_CENTRING_STEPS 16
#define MAX_INFLATIONS 6
#define MAX_BOX 0x1p-100 /* F' is enclosed over a box of this radius */

typedef struct {
    int length, magnons;
    /* The centre, and so the box, is its own image under u -> -u. Then so is the only solution. */
    int is_symmetric;
    fine coefficients[MAX_UNKNOWNS + 2]; /* of Q and then of P */
} Pair;

typedef rough Slopes[MAX_UNKNOWNS][MAX_UNKNOWNS]; /* [unknown][equation] */
typedef double Inverse[MAX_UNKNOWNS][MAX_UNKNOWNS]; /* [equation][unknown] */

static inline int terms_of_q(const Pair *pair) { return pair->magnons + 1; }
static inline int terms_of_p(const Pair *pair) { return pair->length - pair->magnons + 2; }

/* The coefficient that an unknown stands for: u^l is left out of both Q and P. */
static inline int place_of(const Pair *pair, int unknown) {
    return unknown + (unknown >= pair->magnons) + (unknown >= 2 * pair->magnons);
}

static void impose_parity(Pair *pair) {
    if (!pair->is_symmetric) return;
    for (int c = pair->magnons - 1; c >= 0; c -= 2) pair->coefficients[c] = fine_from(0);
    for (int c = pair->length + 1; c > pair->magnons; c -= 2) pair->coefficients[c] = fine_from(0);
}

/* A guess for P, from the top coefficients of the equation. */
static void guess_partner(Pair *pair) {
    int magnons = pair->magnons, rows = pair->length + 1;
    fine columns[MAX_UNKNOWNS][MAX_UNKNOWNS], *p = pair->coefficients + terms_of_q(pair);
    fine_with_powers(pair->coefficients, terms_of_q(pair), terms_of_p(pair), rows, columns);
    for (int c = terms_of_p(pair) - 1; c >= 0; c--) {
        int top = magnons + c - 1;
        fine rest = fine_from(top == pair->length ? 0.5 : 0);
        for (int above = c + 1; above < terms_of_p(pair); above++)
            rest = fine_sub(rest, fine_mul(columns[above][top], p[above]));
        p[c] = c == magnons ? fine_from(0) : centre_of(fine_div(rest, columns[c][top]));
    }
}

/* F = (W - u^N) / 2. */
static void enclose_residual(const Pair *pair, rough *residual) {
    int nq = terms_of_q(pair), np = terms_of_p(pair);
    fine_complex q[MAX_UNKNOWNS], p[MAX_UNKNOWNS];
    fine_shift(pair->coefficients, nq, q);
    fine_shift(pair->coefficients + nq, np, p);
    for (int m = 0; m <= pair->length; m++) {
        fine sum = fine_from(m == pair->length ? -0.5 : 0);
        for (int a = m < np ? 0 : m - np + 1; a < nq && a <= m; a++)
            sum = fine_add(sum, fine_sub(fine_mul(q[a].im, p[m - a].re), fine_mul(q[a].re, p[m - a].im)));
        residual[m] = rough_of(sum);
    }
}

static void enclose_slopes(const Pair *pair, Slopes slopes) {
    int nq = terms_of_q(pair), np = terms_of_p(pair), size = pair->length + 1;
    rough box[MAX_UNKNOWNS + 2], columns[MAX_UNKNOWNS + 2][MAX_UNKNOWNS];
    for (int c = 0; c < nq + np; c++) {
        box[c] = rough_add(rough_of(pair->coefficients[c]), (rough){0, MAX_BOX});
        if (c >= nq) box[c] = rough_neg(box[c]); /* W(u^c, P) = W(-P, u^c) */
    }
    rough_with_powers(box + nq, np, nq, size, columns);
    rough_with_powers(box, nq, np, size, columns + nq);
    for (int k = 0; k < size; k++) memcpy(slopes[k], columns[place_of(pair, k)], size * sizeof(rough));
}

/* Gauss and Jordan's elimination on the midpoints. Nothing in the proof rests on it. */
static void guess_inverse(int size, Slopes slopes, Inverse inverse) {
    double rows[MAX_UNKNOWNS][2 * MAX_UNKNOWNS], spare[2 * MAX_UNKNOWNS];
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++) rows[i][j] = slopes[i][j].mid, rows[i][size + j] = i == j;
    for (int k = 0; k < size; k++) {
        int best = k;
        for (int i = k + 1; i < size; i++)
            if (fabs(rows[i][k]) > fabs(rows[best][k])) best = i;
        double scale = 1 / rows[best][k];
        for (int j = k; j < 2 * size; j++) spare[j] = rows[best][j] * scale, rows[best][j] = rows[k][j];
        for (int i = 0; i < size; i++) {
            double factor = rows[i][k];
            for (int j = k; j < 2 * size; j++) rows[i][j] = i == k ? spare[j] : rows[i][j] - factor * spare[j];
        }
    }
    for (int i = 0; i < size; i++) memcpy(inverse[i], rows[i] + size, size * sizeof(double));
}

static void apply_inverse(int size, Inverse inverse, const rough *vector, rough *restrict out) {
    for (int k = 0; k < size; k++) out[k] = rough_from(0);
    for (int m = 0; m < size; m++)
        for (int k = 0; k < size; k++) out[k] = rough_add(out[k], rough_scaled(inverse[m][k], vector[m]));
}

/* Move the centre by Newton's method as long as that helps, and leave Y F there in `step`. */
static void centre_box(Pair *pair, Inverse inverse, rough *step) {
    int size = pair->length + 1;
    for (int round = 0;; round++) {
        rough residual[MAX_UNKNOWNS];
        enclose_residual(pair, residual);
        apply_inverse(size, inverse, residual, step);
        int is_centred = 1;
        for (int m = 0; m < size; m++) is_centred &= !(fabs(residual[m].mid) > 0x1p16 * residual[m].rad);
        if (is_centred || round == MAX_CENTRING_STEPS) return;
        for (int k = 0; k < size; k++) {
            fine *value = &pair->coefficients[place_of(pair, k)];
            *value = centre_of(fine_sub(*value, fine_from(step[k].mid)));
        }
        impose_parity(pair);
    }
}

/* Find radii that pass the test, by inflating those that do not. */
static int find_radii(int size, Slopes slopes, Inverse inverse, const rough *step, double *radii) {
    rough defects[MAX_UNKNOWNS][MAX_UNKNOWNS]; /* the columns of Y F' - 1 */
    for (int j = 0; j < size; j++) {
        apply_inverse(size, inverse, slopes[j], defects[j]);
        defects[j][j] = rough_sub(defects[j][j], rough_from(1));
        radii[j] = 2 * largest(step[j]);
    }
    for (int round = 0; round < MAX_INFLATIONS; round++) {
        double reach[MAX_UNKNOWNS];
        int is_inside = 1;
        for (int k = 0; k < size; k++) {
            reach[k] = largest(step[k]);
            for (int j = 0; j < size; j++) reach[k] = bound(reach[k] + largest(defects[j][k]) * radii[j]);
            is_inside &= reach[k] < radii[k] && radii[k] < MAX_BOX;
        }
        if (is_inside) return 1;
        for (int k = 0; k < size; k++) radii[k] = 2 * reach[k];
    }
    return 0;
}

/* Given a guess for Q, turn the coefficients into balls that hold exactly one solution. */
static int isolate_pair(Pair *pair) {
    int size = pair->length + 1;
    Slopes slopes;
    Inverse inverse;
    rough step[MAX_UNKNOWNS];
    double radii[MAX_UNKNOWNS];
    guess_partner(pair);
    impose_parity(pair);
    enclose_slopes(pair, slopes);
    guess_inverse(size, slopes, inverse);
    centre_box(pair, inverse, step);
    enclose_slopes(pair, slopes);
    if (!find_radii(size, slopes, inverse, step, radii)) return 0;
    for (int k = 0; k < size; k++) pair->coefficients[place_of(pair, k)].rad = radii[k];
    return 1;
}
