#include "kernel.h"

#ifdef HAVE_X86_VARIANTS
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f,avx512dq,fma"))), apply_to = function)
#else
#pragma GCC target("avx512f,avx512dq,fma")
#endif

#define LANES 8
#define FUSED _mm512_fmadd_pd
#define SIGN_BITS(m) _mm512_movepi64_mask((__m512i)(m))
#define VARIANT variant_avx512
#define VARIANT_NAME "avx512"
#include "variant.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
