/* All the vector code, compiled once for each instruction set as VARIANT, named VARIANT_NAME. */
#include "lanes.h"
#include "triple.h"

#define real td
#include "wronskian.h"
#undef real

#define real dd
#include "wronskian.h"
#undef real

#include "flops.h"
#include "point.h"

#define real vec
#include "wronskian.h"
#include "jacobian.h"
#include "linear.h"
#include "tracker.h"
#undef real

#define real dd
#include "jacobian.h"
#include "linear.h"
#include "tracker.h"
#undef real

#include "banded.h"
#include "sylvester.h"
#include "products.h"
#include "pade.h"
#include "quick_tracker.h"
#include "polish.h"
#include "zeros.h"

const Variant VARIANT = {VARIANT_NAME, {track_quickly, vec_track, dd_track}, find_zeros};
