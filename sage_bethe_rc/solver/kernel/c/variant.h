/* All the vector code, compiled once for each instruction set as VARIANT, named VARIANT_NAME. */
#include "lanes.h"
#include "triple.h"
#include "steps.h"
#include "zeros.h"

#define real td
#include "wronskian/wronskian.h"
#undef real

#define real dd
#include "wronskian/wronskian.h"
#undef real

#include "wronskian/flops.h"
#include "wronskian/point.h"

#define real vec
#include "wronskian/wronskian.h"
#include "wronskian/path.h"
#undef real

#define real dd
#include "wronskian/path.h"
#undef real

#include "wronskian/banded.h"
#include "wronskian/sylvester.h"
#include "wronskian/products.h"
#include "wronskian/pade.h"
#include "wronskian/quick_tracker.h"
#include "wronskian/polish.h"
#include "wronskian/energy.h"

#include "operator/layout.h"
#include "operator/pade.h"

#define real dd
#include "operator/path.h"
#undef real

#define real vec
#include "operator/path.h"
#undef real

#include "operator/casoratians.h"

const Variant VARIANT = {VARIANT_NAME, {track_quickly, vec_wronskian_track, dd_wronskian_track}, wronskian_zeros,
                         {vec_operator_track, dd_operator_track}, operator_zeros};
