#include "core/tables/number_kind.h"

#include <cmath>

#include "core/number.h"

namespace jsonlane::tables {
namespace {

constexpr int64_t kAlwaysKeptDigits = 15;
constexpr int64_t kMostKeptDigits = 17;

CellKind kind_of_integer(std::string_view digits, bool is_negative) {
  const auto is_within = [digits](std::string_view most) {
    return digits.size() == most.size() ? digits <= most : digits.size() < most.size();
  };
  if (is_negative && digits[0] == '0') return CellKind::kFraction;  // no integer type has −0
  if (is_within("9007199254740991")) return CellKind::kInteger;
  return is_within(is_negative ? "9223372036854775808" : "9223372036854775807") ? CellKind::kWideInteger
                                                                                : CellKind::kLongInteger;
}

// Whether the nearest double is within half a unit of the last digit.
bool is_near_a_double(const Number& number) {
  const auto bits = std::bit_cast<uint64_t>(number.to_double());
  const auto exponent = static_cast<int64_t>(bits >> 52);
  if (bits == 0 || exponent == 0x7FF) return false;
  const uint64_t fraction = (bits & low_bits(52)) | (exponent > 0 ? uint64_t{1} << 52 : 0);

  // Both in units of `top`. The double may be 2^64 of them, so the difference is taken modulo that.
  const Scaled scaled = scale(number.digits, number.power);
  const int64_t shift = std::max<int64_t>(exponent, 1) - scaled.exponent + 11;
  const auto whole = static_cast<int64_t>(scaled.top - (shift < 64 ? fraction << shift : 0));
  const uint64_t rest = multiply(number.digits << std::countl_zero(number.digits),
                                 kPowersOfTen[static_cast<size_t>(number.power - kLeastPower)].low)
                            .high;
  const double gap =
      static_cast<double>(whole) + (static_cast<double>(scaled.below) + static_cast<double>(rest)) * 0x1p-64;
  // The margin lets an exact tie pass, which printers round either way.
  return 2 * std::abs(gap) * static_cast<double>(number.digits) <= static_cast<double>(scaled.top) * (1 + 0x1p-40);
}

// `p` is past the sign, and `point` where the whole part ends.
bool is_kept_by_double(const uint8_t* p, const uint8_t* point, const uint8_t* end) {
  const uint8_t* mark = point;
  while (mark < end && (*mark | 0x20) != 'e') ++mark;
  if (mark == end && end - p <= kAlwaysKeptDigits + 1) return true;

  const uint8_t* first = p;
  const uint8_t* last = mark;
  while (first < last && (*first == '0' || *first == '.')) ++first;
  while (first < last && (last[-1] == '0' || last[-1] == '.')) --last;
  if (first == last) return true;
  const int64_t count = last - first - (first < point && point < last ? 1 : 0);
  if (count > kMostKeptDigits) return false;

  Number number{.begin = p, .end = end, .digits = 0, .power = 0, .negative = false, .integer = false, .fits = true};
  for (; first < last; ++first) {
    if (first != point) number.digits = number.digits * 10 + (*first - '0');
  }
  for (const uint8_t* at = mark; at < end; ++at) {
    if (is_digit(*at)) number.power = std::min<int64_t>(number.power * 10 + (*at - '0'), int64_t{1} << 40);
  }
  if (mark < end && mark[1] == '-') number.power = -number.power;
  number.power += last <= point ? point - last : point + 1 - last;
  if (number.power < kLeastPower || number.power > kGreatestPower) return false;
  return is_near_a_double(number);
}

}  // namespace

CellKind kind_of_number(const uint8_t* p, const uint8_t* end) {
  const bool is_negative = *p == '-';
  if (is_negative) ++p;
  const uint8_t* point = p;
  while (point < end && is_digit(*point)) ++point;
  if (point == end) return kind_of_integer({reinterpret_cast<const char*>(p), distance(p, end)}, is_negative);
  return is_kept_by_double(p, point, end) ? CellKind::kFraction : CellKind::kLongFraction;
}

}  // namespace jsonlane::tables
