#include "kernels/prelude.h"

#if JSONLANE_X64

#define JSONLANE_TARGET avx2
JSONLANE_BEGIN_TARGET("avx2,bmi,bmi2,lzcnt,popcnt,pclmul")

#include "simd/avx2.h"

#include "kernels/vector_kernel.h"

JSONLANE_END_TARGET

const jsonlane::Kernel* jsonlane::avx2_kernel() { return &avx2::kFunctions; }

#endif
