#include "nested.h"

#define LANES 2
#ifdef FP_FAST_FMA
#define FUSED(a, b, c) ((vec){fma((a)[0], (b)[0], (c)[0]), fma((a)[1], (b)[1], (c)[1])})
#endif
#define BUILD build_portable
#define BUILD_NAME "portable"
#include "build.h"

const Build *build_named(const char *name) {
#ifdef HAVE_X86_VARIANTS
    if (!strcmp(name, build_avx512.name)) return &build_avx512;
    if (!strcmp(name, build_avx2.name)) return &build_avx2;
#endif
    return strcmp(name, build_portable.name) ? NULL : &build_portable;
}
