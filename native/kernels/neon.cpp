#include "kernels/prelude.h"

#if JSONLANE_ARM64

#define JSONLANE_TARGET neon

#include "simd/neon.h"

#include "kernels/vector_kernel.h"

const jsonlane::Kernel* jsonlane::neon_kernel() { return &neon::kFunctions; }

#endif
