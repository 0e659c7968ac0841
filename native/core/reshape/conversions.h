// What strings spell. docs/reshape.md lists the forms. Each function is false for a text that is not one of them.
#pragma once

#include <string>
#include <string_view>

namespace jsonlane::reshape {

// An ISO 8601 time with an offset, as the same instant in UTC.
bool convert_date(std::string_view text, std::string& utc);

// A number as people write it, as a JSON number that a double holds with all its digits. `decimal` is '.', ',' or 0.
bool convert_number(std::string_view text, char decimal, std::string& json);

// Reads a text from its start.
struct Cursor {
  bool take(std::string_view word) {
    if (!rest.starts_with(word)) return false;
    rest.remove_prefix(word.size());
    return true;
  }

  // The first of the words that is there, or nothing.
  template <class Words>
  std::string_view take_any(const Words& words) {
    for (const std::string_view word : words) {
      if (take(word)) return word;
    }
    return {};
  }

  bool is_at_digit() const { return !rest.empty() && rest[0] >= '0' && rest[0] <= '9'; }

  std::string_view take_digits() {
    const std::string_view from = rest;
    while (is_at_digit()) rest.remove_prefix(1);
    return from.substr(0, from.size() - rest.size());
  }

  // Exactly `count` digits.
  bool take_number(int count, int& number) {
    for (number = 0; count > 0 && is_at_digit(); --count, rest.remove_prefix(1)) number = 10 * number + rest[0] - '0';
    return count == 0;
  }

  std::string_view rest;
};

}  // namespace jsonlane::reshape
