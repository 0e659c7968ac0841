#include "core/number.h"

namespace jsonlane {

bool read_number(const uint8_t* p, const uint8_t* limit, Number& number) {
  number = {.begin = p, .end = p, .digits = 0, .power = 0, .negative = false, .integer = true, .fits = true};
  const uint8_t*& at = number.end;
  const auto take = [&](uint8_t c) {
    const bool found = at < limit && *at == c;
    if (found) ++at;
    return found;
  };
  const auto take_run = [&](uint64_t& value) {
    const uint8_t* const start = at;
    for (; at < limit && is_digit(*at); ++at) value = value * 10 + (*at - '0');
    return at - start;
  };

  number.negative = take('-');
  const ptrdiff_t whole = take('0') ? 1 : take_run(number.digits);
  if (whole == 0) return false;
  if (take('.')) {
    number.integer = false;
    number.power = -take_run(number.digits);
    if (number.power == 0) return false;
  }
  number.fits = whole - number.power <= 19;
  if (take('e') || take('E')) {
    number.integer = false;
    const bool downward = take('-');
    if (!downward) take('+');
    uint64_t exponent = 0;
    const ptrdiff_t length = take_run(exponent);
    if (length == 0) return false;
    number.fits = number.fits && length <= 4;
    if (number.fits) number.power += downward ? -static_cast<int64_t>(exponent) : static_cast<int64_t>(exponent);
  }
  return at == limit || !is_bare(*at);
}

}  // namespace jsonlane
