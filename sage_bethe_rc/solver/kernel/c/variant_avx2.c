#include "kernel.h"

#ifdef HAVE_X86_VARIANTS
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC target("avx2,fma")
#endif

#define LANES 4
#define FUSED _mm256_fmadd_pd
#define SIGN_BITS(m) _mm256_movemask_pd((__m256d)(m))
#define VARIANT variant_avx2
#define VARIANT_NAME "avx2"
#include "variant.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
