// Everything that a kernel shares with the rest of the program.
//
// A kernel includes this before it switches its instruction set on. The linker keeps one copy of each inline function,
// so one compiled after that point must be in the kernel's own namespace, or an older CPU might be sent to it.
#pragma once

#include <algorithm>
#include <array>

#include "core/characters.h"
#include "core/number.h"
#include "core/sinks/node_sink.h"
#include "core/sinks/null_sink.h"
#include "kernels/kernel.h"
#include "kernels/tables.h"
#include "simd/shuffles.h"

#if JSONLANE_X64
#include <immintrin.h>
#elif JSONLANE_ARM64
#include <arm_neon.h>
#endif

#define JSONLANE_PRAGMA(text) _Pragma(#text)
#if defined(__clang__)
#define JSONLANE_BEGIN_TARGET(features) \
  JSONLANE_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define JSONLANE_END_TARGET _Pragma("clang attribute pop")
#elif defined(__GNUC__)
#define JSONLANE_BEGIN_TARGET(features) _Pragma("GCC push_options") JSONLANE_PRAGMA(GCC target(features))
#define JSONLANE_END_TARGET _Pragma("GCC pop_options")
#else
#define JSONLANE_BEGIN_TARGET(features)
#define JSONLANE_END_TARGET
#endif
