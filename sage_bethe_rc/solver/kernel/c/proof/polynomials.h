/* Template: polynomials whose coefficients are balls of the type `ball`, from the constant up. */

#define B(name) JOIN(ball, name)

static inline B(complex) B(times)(B(complex) a, B(complex) b) {
    return (B(complex)){B(sub)(B(mul)(a.re, b.re), B(mul)(a.im, b.im)),
                        B(add)(B(mul)(a.re, b.im), B(mul)(a.im, b.re))};
}

static inline B(complex) B(value)(const ball *f, int terms, B(complex) z) {
    B(complex) value = {f[terms - 1], B(from)(0)};
    for (int m = terms - 2; m >= 0; m--) {
        value = B(times)(value, z);
        value.re = B(add)(value.re, f[m]);
    }
    return value;
}

/* F(u + i/2), by Horner's scheme. */
static void B(shift)(const ball *f, int terms, B(complex) *out) {
    for (int m = 0; m < terms; m++) out[m] = (B(complex)){f[m], B(from)(0)};
    for (int done = 0; done + 1 < terms; done++)
        for (int m = terms - 2; m >= done; m--) {
            out[m].re = B(sub)(out[m].re, B(half)(out[m + 1].im));
            out[m].im = B(add)(out[m].im, B(half)(out[m + 1].re));
        }
}

/* W(F, u^c) / 2 = Im[F(u + i/2) (u - i/2)^c] for each c below `count`, with `rows` coefficients. */
static void B(with_powers)(const ball *f, int terms, int count, int rows, ball (*out)[MAX_UNKNOWNS]) {
    const B(complex) zero = {B(from)(0), B(from)(0)};
    B(complex) product[MAX_UNKNOWNS + 2];
    B(shift)(f, terms, product);
    for (int c = 0; c < count; c++, terms++) {
        for (int m = 0; m < rows; m++) out[c][m] = m < terms ? product[m].im : zero.im;
        product[terms] = zero;
        for (int m = terms; m >= 0; m--) {
            B(complex) lower = m ? product[m - 1] : zero, same = product[m];
            product[m].re = B(add)(lower.re, B(half)(same.im));
            product[m].im = B(sub)(lower.im, B(half)(same.re));
        }
    }
}

#undef B
