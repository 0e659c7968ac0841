#include "core/tables/sha256.h"

#include <algorithm>

namespace jsonlane::tables {
namespace {

constexpr size_t kBlock = 64;
using State = std::array<uint32_t, 8>;

// The first 32 bits of the fractions of the square or cube roots of the first primes, by Newton's method.
template <size_t kCount>
constexpr std::array<uint32_t, kCount> roots_of_primes(int degree) {
  std::array<uint32_t, kCount> fractions{};
  int prime = 1;
  for (uint32_t& fraction : fractions) {
    for (int divisor = 0; divisor != prime;) {
      ++prime;
      for (divisor = 2; prime % divisor != 0;) ++divisor;
    }
    double root = 4;
    for (int step = 0; step < 12; ++step) {
      root = ((degree - 1) * root + prime / (degree == 2 ? root : root * root)) / degree;
    }
    fraction = static_cast<uint32_t>(static_cast<uint64_t>(root * 0x1p32));
  }
  return fractions;
}

constexpr State kStart = roots_of_primes<8>(2);
constexpr auto kRoundConstants = roots_of_primes<64>(3);

// In place of moving the eight variables along, each round of eight starts one place earlier.
template <size_t kTurn>
JSONLANE_INLINE void mix(State& v, uint32_t addend) {
  const auto at = [&v](size_t place) -> uint32_t& { return v[(place + 8 - kTurn) % 8]; };
  const uint32_t a = at(0);
  const uint32_t e = at(4);
  const uint32_t sum =
      at(7) + addend + (at(6) ^ (e & (at(5) ^ at(6)))) + (std::rotr(e, 6) ^ std::rotr(e, 11) ^ std::rotr(e, 25));
  at(3) += sum;
  at(7) = sum + (std::rotr(a, 2) ^ std::rotr(a, 13) ^ std::rotr(a, 22)) + ((a & at(1)) | (at(2) & (a | at(1))));
}

void compress(State& state, const uint8_t* block) {
  uint32_t w[64];
  for (size_t i = 0; i < 16; ++i, block += 4) {
    w[i] = uint32_t{block[0]} << 24 | uint32_t{block[1]} << 16 | uint32_t{block[2]} << 8 | block[3];
  }
  State v = state;
  const auto addend = [&w](size_t i) {
    if (i >= 16) {
      const uint32_t early = w[i - 15];
      const uint32_t late = w[i - 2];
      w[i] = w[i - 16] + w[i - 7] + (std::rotr(early, 7) ^ std::rotr(early, 18) ^ early >> 3) +
             (std::rotr(late, 17) ^ std::rotr(late, 19) ^ late >> 10);
    }
    return w[i] + kRoundConstants[i];
  };
  for (size_t i = 0; i < 64; i += 8) {
    mix<0>(v, addend(i));
    mix<1>(v, addend(i + 1));
    mix<2>(v, addend(i + 2));
    mix<3>(v, addend(i + 3));
    mix<4>(v, addend(i + 4));
    mix<5>(v, addend(i + 5));
    mix<6>(v, addend(i + 6));
    mix<7>(v, addend(i + 7));
  }
  for (size_t i = 0; i < 8; ++i) state[i] += v[i];
}

}  // namespace

Digest sha256(std::string_view head, std::string_view rest) {
  State state = kStart;
  uint8_t block[2 * kBlock] = {};
  size_t filled = 0;
  for (std::string_view part : {head, rest}) {
    while (!part.empty()) {
      const size_t count = std::min(part.size(), kBlock - filled);
      std::memcpy(block + filled, part.data(), count);
      part.remove_prefix(count);
      filled = (filled + count) % kBlock;
      if (filled == 0) compress(state, block);
    }
  }

  const size_t end = filled + 9 <= kBlock ? kBlock : 2 * kBlock;
  const uint64_t bits = (uint64_t{head.size()} + rest.size()) * 8;
  std::fill(block + filled, block + end, uint8_t{0});
  block[filled] = 0x80;
  for (size_t i = 0; i < 8; ++i) block[end - 1 - i] = static_cast<uint8_t>(bits >> 8 * i);
  for (size_t at = 0; at < end; at += kBlock) compress(state, block + at);

  Digest digest{};
  for (size_t i = 0; i < digest.size(); ++i) digest[i] = static_cast<uint8_t>(state[i / 4] >> (24 - i % 4 * 8));
  return digest;
}

}  // namespace jsonlane::tables
