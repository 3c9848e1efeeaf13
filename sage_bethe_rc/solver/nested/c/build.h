/* All the vector code, compiled once for each instruction set as BUILD, named BUILD_NAME. */
#include "../../kernel/c/lanes.h"

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-function"
#include "../../kernel/c/zeros.h"
#pragma GCC diagnostic pop

INLINE vec vec_root(vec a) { return vec_sqrt(a); }

INLINE dd dd_root(dd a) {
    vec guess = vec_sqrt(a.hi);
    return renormalised(guess, dd_scale_add(-guess, dd_from(guess), a).hi / (2 * guess));
}

#include "layout.h"
#include "poles.h"

#define real dd
#include "equations.h"
#include "reflections.h"
#include "follower.h"
#undef real

#define real vec
#include "equations.h"
#include "reflections.h"
#include "follower.h"
#undef real

#include "casoratians.h"

const Build BUILD = {BUILD_NAME, vec_follow_leg, dd_follow_leg, find_level_zeros};
