#include "core/hash.h"

#include <chrono>
#include <random>

namespace jsonlane {

uint64_t secret_seed() {
  static const uint64_t seed = [] {
    try {
      std::random_device device;
      return uint64_t{device()} << 32 | device();
    } catch (const std::exception&) {
      // libc++ opens /dev/urandom, which fails in a bare chroot or when the process is out of file descriptors.
      const auto now = std::chrono::steady_clock::now().time_since_epoch().count();
      return fold(static_cast<uint64_t>(now) ^ reinterpret_cast<uintptr_t>(&now), 0x9E3779B97F4A7C15);
    }
  }();
  return seed;
}

}  // namespace jsonlane
