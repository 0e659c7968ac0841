// Asks the CPU and the operating system which kernels can run.
#include <array>

#include "kernels/kernel.h"

#if JSONLANE_X64 && (defined(__GNUC__) || defined(__clang__))
#include <cpuid.h>
#endif
#if JSONLANE_X64 && defined(__APPLE__)
#include <sys/sysctl.h>
#endif

namespace jsonlane {
namespace {

struct Available {
  const Kernel* avx512 = nullptr;
  const Kernel* avx2 = nullptr;
  const Kernel* sse42 = nullptr;
  const Kernel* neon = nullptr;
};

#if JSONLANE_X64

struct Registers {
  uint32_t eax, ebx, ecx, edx;
};

Registers cpuid(uint32_t leaf) {
#if defined(_MSC_VER) && !defined(__clang__)
  std::array<int, 4> values{};
  __cpuidex(values.data(), static_cast<int>(leaf), 0);
  return std::bit_cast<Registers>(values);
#else
  Registers r{};
  __cpuid_count(leaf, 0, r.eax, r.ebx, r.ecx, r.edx);
  return r;
#endif
}

// The registers that the system saves when it switches threads (XCR0).
uint32_t saved_registers() {
#if defined(_MSC_VER) && !defined(__clang__)
  auto saved = static_cast<uint32_t>(_xgetbv(0));
#else
  uint32_t saved = 0;
  __asm__ volatile("xgetbv" : "=a"(saved) : "c"(0) : "edx");
#endif
#ifdef __APPLE__
  // macOS turns the AVX-512 registers on when a thread first uses them.
  int has_avx512 = 0;
  size_t size = sizeof has_avx512;
  if (sysctlbyname("hw.optional.avx512f", &has_avx512, &size, nullptr, 0) == 0 && has_avx512 != 0) saved |= 0xE0;
#endif
  return saved;
}

template <class... Bits>
bool has(uint32_t word, Bits... bits) {
  return ((word >> bits & 1) && ...);
}

// The bits are those of Intel's Software Developer's Manual, volume 2A, under CPUID.
Available detect() {
  Available available;
  const uint32_t basic = cpuid(1).ecx;
  if (!has(basic, 9 /* SSSE3 */, 19 /* SSE4.1 */, 20 /* SSE4.2 */, 23 /* POPCNT */)) return available;
  available.sse42 = sse42_kernel();

  if (cpuid(0).eax < 7 || !has(basic, 1 /* PCLMULQDQ */, 27 /* OSXSAVE */, 28 /* AVX */)) return available;
  const Registers extended = cpuid(7);
  const uint32_t saved = saved_registers();
  if (!has(saved, 1 /* XMM */, 2 /* YMM */) || !has(extended.ebx, 3 /* BMI1 */, 5 /* AVX2 */, 8 /* BMI2 */) ||
      !has(cpuid(0x80000001).ecx, 5 /* LZCNT */)) {
    return available;
  }
  available.avx2 = avx2_kernel();

  if (has(saved, 5 /* masks */, 6 /* ZMM0-15 */, 7 /* ZMM16-31 */) &&
      has(extended.ebx, 16 /* F */, 30 /* BW */, 31 /* VL */) && has(extended.ecx, 1 /* VBMI */, 6 /* VBMI2 */)) {
    available.avx512 = avx512_kernel();
  }
  return available;
}

#elif JSONLANE_ARM64

// Every 64-bit Arm CPU has NEON.
Available detect() { return {.neon = neon_kernel()}; }

#else

Available detect() { return {}; }

#endif

}  // namespace

std::span<const KernelChoice> kernel_choices() {
  static const auto choices = [] {
    const Available available = detect();
    return std::array<KernelChoice, 5>{{
        {"avx512", "x86-64 with AVX-512 VBMI2 (Intel Ice Lake, AMD Zen 4 and later)", available.avx512},
        {"avx2", "x86-64 with AVX2 (Intel Haswell, AMD Zen and later)", available.avx2},
        {"sse42", "x86-64 with SSE4.2", available.sse42},
        {"neon", "64-bit Arm with NEON", available.neon},
        {"fallback", "any CPU, without vector instructions", fallback_kernel()},
    }};
  }();
  return choices;
}

}  // namespace jsonlane
