// The method is that of Gopal et al., "Fast CRC Computation for Generic Polynomials Using PCLMULQDQ Instruction"
// (2009). A block that is multiplied by x^n mod P leaves the same remainder as it would n bits earlier in the text, so
// it can be added to the block there. That folds the text into its last 16 bytes, and those are divided bit by bit.
#include "core/store/crc.h"

#include "kernels/prelude.h"

namespace jsonlane::store {

#if JSONLANE_X64

namespace {

// The highest bit of a word is x^0.
constexpr uint32_t kPolynomial = 0xEDB88320;
constexpr size_t kBlock = 16;

constexpr uint32_t times_x(uint32_t word, size_t count) {
  for (; count > 0; --count) word = word >> 1 ^ ((word & 1) != 0 ? kPolynomial : 0);
  return word;
}

uint32_t divide(uint32_t state, std::span<const uint8_t> bytes) {
  for (const uint8_t byte : bytes) state = times_x(state ^ byte, 8);
  return state;
}

// Shifted, since the product of two reversed words comes out one bit short.
template <size_t kExponent>
constexpr int64_t kPowerOfX = int64_t{times_x(0x80000000, kExponent)} << 1;

JSONLANE_BEGIN_TARGET("pclmul")

__m128i load(const uint8_t* p) { return _mm_loadu_si128(reinterpret_cast<const __m128i*>(p)); }

// Adds `block` to the one that is kBlocks later.
template <size_t kBlocks>
__m128i fold_onto(__m128i block, __m128i later) {
  const __m128i powers = _mm_set_epi64x(kPowerOfX<128 * kBlocks - 32>, kPowerOfX<128 * kBlocks + 32>);
  const __m128i low = _mm_clmulepi64_si128(block, powers, 0x00);
  const __m128i high = _mm_clmulepi64_si128(block, powers, 0x11);
  return _mm_xor_si128(_mm_xor_si128(low, high), later);
}

// Takes whole rows of four blocks, one at least. The four columns hide the multiplication's latency.
uint32_t divide_rows(uint32_t state, const uint8_t* p, const uint8_t* end) {
  __m128i a = _mm_xor_si128(load(p), _mm_cvtsi32_si128(static_cast<int>(state)));
  __m128i b = load(p + kBlock);
  __m128i c = load(p + 2 * kBlock);
  __m128i d = load(p + 3 * kBlock);
  for (p += 4 * kBlock; p < end; p += 4 * kBlock) {
    a = fold_onto<4>(a, load(p));
    b = fold_onto<4>(b, load(p + kBlock));
    c = fold_onto<4>(c, load(p + 2 * kBlock));
    d = fold_onto<4>(d, load(p + 3 * kBlock));
  }
  std::array<uint8_t, kBlock> last{};
  _mm_storeu_si128(reinterpret_cast<__m128i*>(last.data()), fold_onto<1>(fold_onto<1>(fold_onto<1>(a, b), c), d));
  return divide(0, last);
}

JSONLANE_END_TARGET

}  // namespace

std::optional<uint32_t> crc32(const Kernel& kernel, std::span<const uint8_t> bytes, uint32_t crc) {
  if (&kernel == sse42_kernel() || &kernel == fallback_kernel()) return std::nullopt;
  const size_t folded = bytes.size() - bytes.size() % (4 * kBlock);
  const uint32_t state = folded == 0 ? ~crc : divide_rows(~crc, bytes.data(), bytes.data() + folded);
  return ~divide(state, bytes.subspan(folded));
}

#else

std::optional<uint32_t> crc32(const Kernel& /*kernel*/, std::span<const uint8_t> /*bytes*/, uint32_t /*crc*/) {
  return std::nullopt;
}

#endif

}  // namespace jsonlane::store
