// Compiler hints and small bit helpers that every other file uses.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
#define JSONLANE_INLINE __forceinline
#define JSONLANE_NOINLINE __declspec(noinline)
#define JSONLANE_LIKELY(condition) (condition)
#define JSONLANE_UNLIKELY(condition) (condition)
#else
#define JSONLANE_INLINE inline __attribute__((always_inline))
#define JSONLANE_NOINLINE __attribute__((noinline))
#define JSONLANE_LIKELY(condition) __builtin_expect(static_cast<bool>(condition), 1)
#define JSONLANE_UNLIKELY(condition) __builtin_expect(static_cast<bool>(condition), 0)
#endif

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define JSONLANE_X64 1
#elif defined(__aarch64__) || defined(_M_ARM64)
#define JSONLANE_ARM64 1
#endif

namespace jsonlane {

static_assert(std::endian::native == std::endian::little, "jsonlane needs a little-endian CPU");

template <class T>
JSONLANE_INLINE T load_as(const void* from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

// A hint that never faults, so `p + offset` may be any address.
JSONLANE_INLINE void prefetch([[maybe_unused]] const void* p, [[maybe_unused]] size_t offset) {
#if defined(__GNUC__) || defined(__clang__)
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(p) + offset));  // NOLINT(*-int-to-ptr)
#endif
}

// A mask of the lowest `count` bits. `count` may be 64 or more.
JSONLANE_INLINE uint64_t low_bits(size_t count) { return count >= 64 ? ~uint64_t{0} : (uint64_t{1} << count) - 1; }

JSONLANE_INLINE size_t lowest_bit(uint64_t bits) { return static_cast<size_t>(std::countr_zero(bits)); }
JSONLANE_INLINE size_t count_bits(uint64_t bits) { return static_cast<size_t>(std::popcount(bits)); }

template <class T>
JSONLANE_INLINE size_t distance(const T* from, const T* to) {
  return static_cast<size_t>(to - from);
}

struct Wide {
  uint64_t high;
  uint64_t low;
};

JSONLANE_INLINE Wide multiply(uint64_t a, uint64_t b) {
#if defined(__SIZEOF_INT128__)
  const auto product = static_cast<__uint128_t>(a) * b;
  return {static_cast<uint64_t>(product >> 64), static_cast<uint64_t>(product)};
#elif defined(_M_X64) || defined(_M_ARM64)
  return {__umulh(a, b), a * b};
#else
  const uint64_t low = (a & 0xFFFFFFFF) * (b & 0xFFFFFFFF);
  const uint64_t middle = (a >> 32) * (b & 0xFFFFFFFF) + (low >> 32);
  const uint64_t other = (a & 0xFFFFFFFF) * (b >> 32) + (middle & 0xFFFFFFFF);
  return {(a >> 32) * (b >> 32) + (middle >> 32) + (other >> 32), a * b};
#endif
}

}  // namespace jsonlane
