// JSON text as it is written.
#pragma once

#include <string_view>

#include "core/buffer.h"

namespace jsonlane::reshape {

inline const uint8_t* begin_of(std::string_view text) { return reinterpret_cast<const uint8_t*>(text.data()); }
inline const uint8_t* end_of(std::string_view text) { return begin_of(text) + text.size(); }
inline std::string_view view_of(const uint8_t* p, size_t size) { return {reinterpret_cast<const char*>(p), size}; }

// How far `copy` may read and write beyond a short text.
inline constexpr size_t kSlack = 32;

// Returns the end of the copy. Bytes up to `limit` may be read.
JSONLANE_INLINE uint8_t* copy(uint8_t* to, const uint8_t* from, size_t size, const uint8_t* limit) {
  if (JSONLANE_LIKELY(size <= kSlack && distance(from, limit) >= kSlack)) {
    std::memcpy(to, from, kSlack);
  } else {
    std::memcpy(to, from, size);
  }
  return to + size;
}

class Output {
 public:
  uint8_t* data() const { return bytes_.data(); }
  std::string_view from(size_t offset) const { return view_of(data() + offset, size - offset); }

  // The end, with room for `count` bytes and the slack. Tell `end_at` how far it was filled.
  JSONLANE_INLINE uint8_t* room(size_t count) { return bytes_.reserve(size + count + kSlack) + size; }
  JSONLANE_INLINE void end_at(const uint8_t* end) { size = distance<uint8_t>(data(), end); }

  JSONLANE_INLINE void put(char c) {
    *room(1) = static_cast<uint8_t>(c);
    ++size;
  }

  // The text is not part of this output. Nor is that of the next two.
  void put(std::string_view text) { end_at(std::copy(begin_of(text), end_of(text), room(text.size()))); }

  // WTF-8, escaped as JSON.stringify does it.
  void put_escaped(std::string_view text);
  void put_quoted(std::string_view text);

  // Escapes the lone surrogates from `offset` on, which makes it UTF-8.
  void escape_surrogates(size_t offset);

  size_t size = 0;

 private:
  Buffer<uint8_t> bytes_;
};

}  // namespace jsonlane::reshape
