// How a key is spelled as one segment of a flat key, and read back.
//
// With escapes, a backslash goes before each backslash, before each character of the separator, and before a key
// that looks like an index; an empty key is `\e`. The separator then holds no backslash, digit or `e`, so any of its
// characters that is not escaped starts a separator.
#pragma once

#include <array>

#include "core/reshape/plan.h"
#include "core/reshape/tree.h"

namespace jsonlane::reshape {

class FlatKeys {
 public:
  void configure(const Plan& plan);

  // Appends a segment as JSON. True if, for want of escapes, the flat key might also be that of another path.
  JSONLANE_INLINE bool write(std::string_view key, Output& out) const {
    uint8_t* to = out.room(key.size());
    bool is_special = key.empty() || is_digit(*begin_of(key));
    for (const uint8_t* p = begin_of(key); p < end_of(key); ++p) {
      const uint8_t c = *p;
      is_special |= is_special_[c];
      *to++ = c;
    }
    if (JSONLANE_UNLIKELY(is_special)) return write_special(key, out);
    out.end_at(to);
    return false;
  }

  // Where the segment that starts at `from` ends: at a separator, or with the key.
  JSONLANE_INLINE size_t find_end(std::string_view key, size_t from, bool& has_backslash) const {
    for (size_t at = from; at < key.size(); ++at) {
      if (JSONLANE_LIKELY(!is_special_[begin_of(key)[at]])) continue;
      if (key[at] == '\\' && escapes_) {
        has_backslash = true;
        at += escaped_size(key.substr(at + 1));
      } else if (key[at] == separator_[0] && (separator_.size() == 1 || key.substr(at).starts_with(separator_))) {
        return at;
      }
    }
    return key.size();
  }

  // The key that a segment stands for. A backslash that `write` would not have put there is an ordinary character.
  void read(std::string_view segment, std::string& key) const;

 private:
  bool write_special(std::string_view key, Output& out) const;

  // The size of the first character if it is a backslash or one of the separator's, or else 0.
  size_t escaped_size(std::string_view text) const;

  std::string separator_;
  bool escapes_ = true;
  std::array<bool, 256> is_special_{};  // what JSON may escape, and the first bytes of the separator's characters
};

}  // namespace jsonlane::reshape
