#include "simd/shuffles.h"

namespace jsonlane {

constexpr std::array<uint32_t, 256> kRepeatedBytes = [] {
  std::array<uint32_t, 256> words{};
  for (uint32_t byte = 0; byte < words.size(); ++byte) words[byte] = byte * 0x01010101;
  return words;
}();

}  // namespace jsonlane
