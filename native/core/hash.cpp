#include "core/hash.h"

#include <random>

namespace jsonlane {

uint64_t secret_seed() {
  static const uint64_t seed = [] {
    std::random_device device;
    return uint64_t{device()} << 32 | device();
  }();
  return seed;
}

}  // namespace jsonlane
