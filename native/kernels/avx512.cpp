#include "kernels/prelude.h"

#if JSONLANE_X64

#define JSONLANE_TARGET avx512
#if defined(__clang__) && !defined(__apple_build_version__) && __clang_major__ >= 18 && __clang_major__ <= 21
JSONLANE_BEGIN_TARGET("avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,evex512,avx2,bmi,bmi2,lzcnt,popcnt,pclmul")
#else
JSONLANE_BEGIN_TARGET("avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx2,bmi,bmi2,lzcnt,popcnt,pclmul")
#endif

#include "simd/avx512.h"

#include "kernels/vector_kernel.h"

JSONLANE_END_TARGET

const jsonlane::Kernel* jsonlane::avx512_kernel() { return &avx512::kFunctions; }

#endif
