#include <algorithm>
#include <cmath>
#include <cstdio>

#include "core/number.h"
#include "core/reshape/conversions.h"
#include "core/reshape/output.h"

namespace jsonlane::reshape {
namespace {

constexpr size_t kLongestNumeral = 64;

// Codes that are also words or names (ALL, TOP, TRY, AMD, PHP) are left out: TOP10 is no amount.
constexpr std::string_view kCurrencies[] = {"$",   "€",   "£",   "¥",   "₹",   "₩",   "₽",   "₺",   "R$",  "US$", "USD",
                                            "EUR", "GBP", "JPY", "CHF", "CAD", "AUD", "NZD", "CNY", "INR", "HKD", "SGD",
                                            "SEK", "NOK", "DKK", "PLN", "CZK", "HUF", "MXN", "BRL", "ZAR", "KRW"};
constexpr std::string_view kSpaces[] = {" ", "\u00A0", "\u202F"};
constexpr std::string_view kMarks[] = {".", ",", "'", "’", " ", "\u00A0", "\u202F"};
constexpr std::string_view kSigns[] = {"-", "+", "−"};

// Runs of digits with marks between them.
struct Groups {
  bool read(Cursor& in) {
    digits = in.take_digits();
    first_size = last_size = digits.size();
    for (Cursor ahead = in;; in = ahead) {
      const std::string_view mark = ahead.take_any(kMarks);
      if (mark.empty() || !ahead.is_at_digit()) return !digits.empty();
      if (marks++ == 0) {
        first_mark = mark;
      } else if (last_mark != first_mark || last_size != 3) {
        return false;
      }
      last_mark = mark;
      const std::string_view run = ahead.take_digits();
      last_size = run.size();
      digits += run;
    }
  }

  // Whether the first mark can be one between thousands.
  bool starts_as_thousands() const { return first_size >= 1 && first_size <= 3 && digits[0] != '0'; }

  // How many of the digits are decimals, or -1 if that is not certain.
  int decimals(char decimal, bool has_unit, bool is_price) const {
    if (first_size > 1 && digits[0] == '0') return -1;
    if (marks == 0) return 0;
    const char mark = last_mark == "." || last_mark == "," ? last_mark[0] : '\0';
    const bool may_be_thousands = last_mark == first_mark && last_size == 3 && starts_as_thousands();
    const bool may_be_fraction =
        mark != 0 && (decimal == 0 || decimal == mark) &&
        (marks == 1 ? first_size > 0 || mark == '.'
                    : first_mark != last_mark && first_mark[0] != decimal && starts_as_thousands());
    // 1.234 is what JSON says it is, but 1.234 € may be either.
    const bool is_ambiguous = decimal == 0 && may_be_thousands && (mark == ',' || is_price);
    if (may_be_fraction) return is_ambiguous ? -1 : static_cast<int>(last_size);
    if (!may_be_thousands || (mark != 0 && mark == decimal)) return -1;
    // Alone, points may be an address or a version, and spaces a phone number.
    return mark == ',' || decimal != 0 || has_unit ? 0 : -1;
  }

  std::string digits;
  std::string_view first_mark;
  std::string_view last_mark;
  size_t first_size = 0;
  size_t last_size = 0;
  size_t marks = 0;
};

// Writes digits × 10^-decimals with no exponent.
void write_plain(std::string digits, int decimals, std::string& json) {
  if (decimals < 0) digits.append(static_cast<size_t>(-decimals), '0');
  const auto fraction = static_cast<size_t>(std::max(decimals, 0));
  if (digits.size() <= fraction) digits.insert(0, fraction + 1 - digits.size(), '0');
  const size_t point = digits.size() - fraction;
  const size_t first = std::min(digits.find_first_not_of('0'), point - 1);
  json.append(digits, first, point - first);
  if (fraction > 0) json.append(".").append(digits, point);
}

double value_of(std::string_view json) {
  Number number;
  return read_number(begin_of(json), end_of(json), number) ? std::fabs(number.to_double()) : HUGE_VAL;
}

// The nearest decimal of `count` digits, as those digits and an exponent: whatever point the locale prints is dropped.
std::string rounded(double value, int count) {
  char printed[64];
  std::snprintf(printed, sizeof printed, "%.*e", count - 1, value);
  const std::string_view text = printed;
  const size_t exponent = text.rfind('e');
  const auto decimals = static_cast<size_t>(count - 1);
  return std::string(1, text[0]).append(".").append(text.substr(exponent - decimals));
}

// Whether the double nearest to `json` prints as these digits again.
bool keeps_digits(std::string_view json, std::string_view digits, bool has_exponent) {
  const size_t first = digits.find_first_not_of('0');
  if (first == std::string_view::npos) return !has_exponent;  // 0e12345 is a hash, and 0 has lost it
  digits = digits.substr(first, digits.find_last_not_of('0') + 1 - first);
  const double value = value_of(json);
  if (!std::isnormal(value) || (!has_exponent && value >= 0x1p53) || digits.size() > 17) return false;
  if (digits.size() <= 15) return true;
  const auto count = static_cast<int>(digits.size());
  const std::string nearest = rounded(value, count).erase(1, 1);
  return nearest.starts_with(digits) && value_of(rounded(value, count - 1)) != value;
}

bool may_start_numeral(std::string_view text) {
  const auto c = static_cast<uint8_t>(text[0]);
  if (c >= 'A' && c <= 'Z') return text.size() > 2 && text[1] <= 'Z';
  return is_digit(c) || c == '-' || c == '+' || c == '.' || c == '$' || c == 0xC2 || c == 0xE2;
}

}  // namespace

bool convert_number(std::string_view text, char decimal, std::string& json) {
  if (text.empty() || text.size() > kLongestNumeral || !may_start_numeral(text)) return false;
  Cursor in{text};
  std::string_view sign = in.take_any(kSigns);
  bool has_unit = !in.is_at_digit() && !in.take_any(kCurrencies).empty();
  if (has_unit) {
    const bool has_space = !in.take_any(kSpaces).empty();
    // USD-1 is more likely a name than a debt.
    if (sign.empty() && (has_space || text[0] < 'A' || text[0] > 'Z')) sign = in.take_any(kSigns);
  }
  Groups groups;
  if (!groups.read(in)) return false;

  int shift = 0;
  std::string_view exponent;
  if (!has_unit && (in.take("e") || in.take("E"))) {
    exponent = in.rest;
    if (!in.take("-")) in.take("+");
    if (in.take_digits().empty() || groups.marks > 1) return false;
  } else if (!in.rest.empty()) {
    shift = in.take("k") || in.take("K") ? 3 : in.take("M") ? 6 : in.take("B") ? 9 : 0;
    if (!has_unit && !in.rest.empty()) {
      in.take_any(kSpaces);
      if (shift == 0 && (in.take("bps") || in.take("bp"))) {
        shift = -4;
      } else if (!(shift == 0 && in.take("%")) && in.take_any(kCurrencies).empty()) {
        return false;
      }
      has_unit = true;
    }
  }
  // A bare number with a plus may be a phone number.
  if (!in.rest.empty() || (sign == "+" && !has_unit)) return false;
  const int decimals = groups.decimals(decimal, has_unit, has_unit && shift == 0 && !text.ends_with('%'));
  if (decimals < 0) return false;

  json.clear();
  if (!sign.empty() && sign != "+") json += '-';
  write_plain(groups.digits, decimals - shift, json);
  if (shift < 0) {
    json.erase(json.find_last_not_of('0') + 1);
    if (json.back() == '.') json.pop_back();
  }
  if (!exponent.empty()) json.append("e").append(exponent);
  return keeps_digits(json, groups.digits, !exponent.empty());
}

}  // namespace jsonlane::reshape
