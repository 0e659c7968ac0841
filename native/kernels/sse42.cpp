#include "kernels/prelude.h"

#if JSONLANE_X64

#define JSONLANE_TARGET sse42
JSONLANE_BEGIN_TARGET("sse4.2,popcnt")

#include "simd/sse42.h"

#include "kernels/vector_kernel.h"

JSONLANE_END_TARGET

const jsonlane::Kernel* jsonlane::sse42_kernel() { return &sse42::kFunctions; }

#endif
