#include "nested.h"

#ifdef HAVE_X86_VARIANTS
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f,avx512dq,fma"))), apply_to = function)
#else
#pragma GCC target("avx512f,avx512dq,fma")
#endif

#define LANES 8
#define FUSED _mm512_fmadd_pd
#define BUILD build_avx512
#define BUILD_NAME "avx512"
#include "build.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
