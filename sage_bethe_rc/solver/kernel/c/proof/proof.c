#include "proof.h"

#include <math.h>
#include <string.h>

#define MAX_PROOF_MAGNONS (MAX_PROOF_LENGTH / 2)
#define MAX_UNKNOWNS (MAX_PROOF_LENGTH + 1)
#define JOIN_(type, name) type##_##name
#define JOIN(type, name) JOIN_(type, name)

#include "rough.h"
#include "fine.h"

#define ball rough
#include "polynomials.h"
#undef ball

#define ball fine
#include "polynomials.h"
#undef ball

#include "krawczyk.h"
#include "enclosure.h"
#include "facts.h"
#include "audit.h" /* after the template: it makes `complex` a macro */
#include "decimals.h"

static int is_narrower(const Enclosure *found, double radius) {
    for (int k = 0; k < found->count; k++)
        if (!(bound(found->roots[k].re.rad + found->roots[k].im.rad) < radius)) return 0;
    return found->energy.rad < radius;
}

int prove_record(const Record *record, double radius, const double *point, double *box) {
    const double *high = record->roots_high, *low = record->roots_low;
    Enclosure found;
    int is_proved = record->error < INFINITY &&
                    enclose_solution(record->length, record->magnons, high, low, &found) &&
                    is_narrower(&found, radius) && roots_are_within(&found, high, low, record->error) &&
                    is_within(found.energy, record->energy_high, record->energy_low, record->error) &&
                    proves_order(&found, record->order) && proves_quantum_numbers(&found, record) &&
                    proves_momentum(&found, record->momentum);
    if (!is_proved) return 0;
    enclose_value(&found, point, box);
    return audit_roots(&found) && audit_energy(&found) && audit_quantum_numbers(&found, record) &&
           audit_momentum(&found, record->momentum);
}

int prove_decimals(int length, int magnons, const double *high, const double *low, int digits, char *texts) {
    int width = digits + DECIMAL_MARGIN;
    Enclosure found;
    if (!enclose_solution(length, magnons, high, low, &found) ||
        !roots_are_within(&found, high, low, ROOT_GUESS_ERROR) || !audit_roots(&found) || !audit_energy(&found))
        return 0;
    for (int k = 0; k < magnons; k++, texts += 2 * width)
        if (!write_decimal(found.roots[k].re, digits, texts) || !write_decimal(found.roots[k].im, digits, texts + width))
            return 0;
    return write_decimal(found.energy, digits, texts);
}
