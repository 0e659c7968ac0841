#include "core/position.h"

#include <algorithm>

#include "core/characters.h"

namespace jsonlane {
namespace {

// Sums what `weigh` gives for each address, at most 2 each. The inner loop counts in a byte, so that compilers
// turn it into vector code.
template <class Weigh>
uint64_t sum(const uint8_t* p, const uint8_t* end, Weigh weigh) {
  constexpr ptrdiff_t kStretch = 96;
  uint64_t total = 0;
  for (; end - p >= kStretch; p += kStretch) {
    uint8_t part = 0;
    for (ptrdiff_t i = 0; i < kStretch; ++i) part += weigh(p + i);
    total += part;
  }
  for (; p < end; ++p) total += weigh(p);
  return total;
}

uint8_t one_if(bool condition) { return condition ? 1 : 0; }

}  // namespace

void Position::advance(const uint8_t* p, const uint8_t* end) {
  if (p == end) return;
  const uint64_t breaks =
      one_if(*p == '\r' || (*p == '\n' && !is_after_return)) + sum(p + 1, end, [](const uint8_t* at) {
        return static_cast<uint8_t>(one_if(*at == '\r') | (one_if(*at == '\n') & one_if(at[-1] != '\r')));
      });
  is_after_return = end[-1] == '\r';
  if (breaks > 0 || *p == '\n') {
    const uint8_t* start = end;
    while (start > p && start[-1] != '\n' && start[-1] != '\r') --start;
    p = start;
    line += breaks;
    column = 1;
  }
  column += sum(p, end, [](const uint8_t* at) { return one_if(!is_continuation(*at)); });
}

uint64_t count_units(const uint8_t* p, const uint8_t* end) {
  return sum(p, end, [](const uint8_t* at) {
    return static_cast<uint8_t>(one_if(!is_continuation(*at)) + one_if(*at >= 0xF0));
  });
}

}  // namespace jsonlane
