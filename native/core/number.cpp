#include "core/number.h"

namespace jsonlane {

bool read_number(const uint8_t* p, const uint8_t* limit, Number& number) {
  number = {.begin = p, .end = p, .digits = 0, .power = 0, .negative = false, .integer = true, .fits = true};
  const uint8_t*& at = number.end;
  const auto take = [&](char c) {
    const bool found = at < limit && *at == c;
    if (found) ++at;
    return found;
  };
  const auto take_run = [&] {
    const uint8_t* const start = at;
    for (; at < limit && is_digit(*at); ++at) number.digits = number.digits * 10 + (*at - '0');
    return at - start;
  };

  number.negative = take('-');
  const ptrdiff_t whole = take('0') ? 1 : take_run();
  if (whole == 0) return false;
  if (take('.')) {
    number.integer = false;
    number.power = -take_run();
    if (number.power == 0) return false;
  }
  number.fits = whole - number.power <= 19;
  if (take('e') || take('E')) {
    number.integer = false;
    number.fits = false;
    if (!take('-')) take('+');
    if (take_run() == 0) return false;
  }
  return at == limit || !is_bare(*at);
}

}  // namespace jsonlane
