/* For test_compiled_proofs.py: read pairs of fine balls, and print what each operation makes of them. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "rough.h"
#include "fine.h"

static int read_ball(fine *a) {
    for (int k = LIMBS - 1; k >= 0; k--)
        if (scanf("%16" SCNx64, &a->limbs[k]) != 1) return 0;
    return scanf("%la", &a->rad) == 1;
}

int main(void) {
    fine a, b;
    while (read_ball(&a) && read_ball(&b)) {
        fine fines[] = {fine_sub(a, b), fine_mul(a, b), fine_div(a, b), fine_half(a)};
        rough x = rough_of(a), y = rough_of(b);
        rough roughs[] = {x, rough_sub(x, y), rough_mul(x, y), rough_div(x, y), half_turns(x, y)};
        for (int n = 0; n < 4; n++) {
            for (int k = LIMBS - 1; k >= 0; k--) printf("%016" PRIx64, fines[n].limbs[k]);
            printf(" %a ", fines[n].rad);
        }
        for (int n = 0; n < 5; n++) printf("%a %a ", roughs[n].mid, roughs[n].rad);
        printf("\n");
    }
    return 0;
}
