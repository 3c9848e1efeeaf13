/* A fine ball as decimal text. */

#define WHOLE_DIGITS 4

/* Multiply the places of `a` by `factor`, and return the whole part of the product. */
static uint64_t shifted_out(fine *a, uint64_t factor) {
    wide sum = 0;
    for (int k = 0; k + 1 < LIMBS; k++) {
        sum = (sum >> 64) + (wide)a->limbs[k] * factor;
        a->limbs[k] = (uint64_t)sum;
    }
    a->rad = bound(a->rad * (double)factor);
    return (uint64_t)(sum >> 64);
}

/* Write the ball rounded to `digits` places, without trailing zeros, into zeroed `text`.
   Return 0 unless all its points round alike. */
static int write_decimal(fine a, int digits, char *text) {
    char figures[WHOLE_DIGITS + MAX_PROOF_DIGITS];
    int is_negative = whole_part(&a) < 0, first = 0, end = WHOLE_DIGITS + digits;
    if (is_negative) a = fine_neg(a);
    uint64_t whole = a.limbs[LIMBS - 1];
    for (int k = WHOLE_DIGITS - 1; k >= 0; k--, whole /= 10) figures[k] = whole % 10;
    if (whole || figures[0]) return 0; /* the first figure is kept for a carry */
    for (int k = WHOLE_DIGITS; k < end; k++) figures[k] = shifted_out(&a, 10);
    a.limbs[LIMBS - 1] = 0;
    int side = sign_of(rough_of(fine_sub(a, fine_from(0.5))));
    if (!side) return 0;
    for (int k = end - 1; side > 0 && ++figures[k] == 10; k--) figures[k] = 0;
    while (first < WHOLE_DIGITS - 1 && !figures[first]) first++;
    while (end > WHOLE_DIGITS && !figures[end - 1]) end--;
    if (is_negative && (figures[first] || end > WHOLE_DIGITS)) *text++ = '-';
    for (int k = first; k < end; k++) {
        if (k == WHOLE_DIGITS) *text++ = '.';
        *text++ = '0' + figures[k];
    }
    return 1;
}
