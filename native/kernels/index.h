// Structural indexing: finds a window's tokens and checks its strings, 64 bytes at a time. See core/tokens.h.
#pragma once

#include "kernels/quotes.h"
#include "kernels/token_writer.h"
#include "kernels/utf8.h"

namespace jsonlane::JSONLANE_TARGET {

// Setting bit 5 makes brackets of both kinds alike. It also lets in two control characters, which become tokens that
// the grammar refuses.
JSONLANE_INLINE Flags is_punctuation(Vec v) {
  alignas(64) static constexpr auto kRivals = by_low_bits({'{', '}', ':', ','});
  return equal(lookup(table(kRivals), v), either(v, splat(0x20)));
}

JSONLANE_INLINE Flags is_hex_digit(Vec v) {
  return either(is_between<'0', '9'>(v), is_between<'a', 'f'>(either(v, splat(0x20))));
}

template <bool kCheckUtf8>
class Indexer {
 public:
  JSONLANE_INLINE Indexer(Carry carry, Tokens& tokens)
      : tokens_(tokens), quotes_(carry.in_string), after_bare_(carry.in_bare_run ? 1 : 0) {}

  // Returns false if the window may have a fault inside a string, or a backslash outside.
  JSONLANE_INLINE bool run(const uint8_t* text, size_t size, Carry& carry) {
    size_t at = 0;
    for (; at + kBlockSize <= size; at += kBlockSize) {
      prefetch(text, at + kPrefetchDistance);
      add(Block(text + at), at);
    }
    // There is always a partial block. Its spaces end what is unfinished, and mark the end of a last string.
    add(Block(text + at, size - at), at);
    tokens_.finish();
    if (doubts_ != 0 || (kCheckUtf8 && utf8_.has_failed())) return false;
    if (size > 0) carry = {quotes_.in_string(), !quotes_.in_string() && is_bare(text[size - 1])};
    return true;
  }

 private:
  JSONLANE_INLINE void add(const Block& block, size_t at) {
    uint64_t quotes = block.find<is<'"'>>();
    const uint64_t backslashes = block.find<is<'\\'>>();
    uint64_t inside = 0;
    if (quotes_.may_escape(backslashes | hex_next_)) {
      const uint64_t escaped = quotes_.find_escaped(backslashes);
      check_escapes(block, escaped & ~(quotes | backslashes));
      quotes &= ~escaped;
      inside = quotes_.find_inside(quotes);
      doubts_ |= backslashes & ~inside;
    } else {
      inside = quotes_.find_inside(quotes);
    }
    doubts_ |= block.find<is_between<0, 0x1F>>() & inside;
    if (kCheckUtf8) utf8_.check(block);

    const uint64_t punctuation = block.find<is_punctuation>();
    const uint64_t bare = ~(punctuation | block.find<is_white_space>() | quotes | inside);
    const uint64_t closing = quotes & ~inside;
    const uint64_t found = (punctuation & ~inside) | (quotes & inside) | (bare & ~(bare << 1 | after_bare_)) |
                           closing << 1 | after_string_;
    after_bare_ = bare >> 63;
    after_string_ = closing >> 63;

    tokens_.add(block, found, at);
  }

  // `escaped` leaves out quotes and backslashes.
  JSONLANE_INLINE void check_escapes(const Block& block, uint64_t escaped) {
    escaped &= ~block.find<is_one_of<'/', 'f', 'n', 'r', 't'>>();
    if ((escaped | hex_next_) == 0) return;
    const uint64_t u = escaped & block.find<is<'u'>>();
    doubts_ |= escaped & ~u & ~block.find<is<'b'>>();
    doubts_ |= (u << 1 | u << 2 | u << 3 | u << 4 | hex_next_) & ~block.find<is_hex_digit>();
    hex_next_ = u >> 60 | u >> 61 | u >> 62 | u >> 63;
  }

  Utf8Checker utf8_;
  TokenWriter tokens_;
  QuoteTracker quotes_;
  uint64_t after_bare_;
  uint64_t after_string_ = 0;
  uint64_t hex_next_ = 0;  // bytes of the next block that must be hex digits
  uint64_t doubts_ = 0;
};

inline size_t index_window(const uint8_t* text, size_t size, bool check_utf8, Carry& carry, Tokens& tokens) {
  const bool is_sound = check_utf8 ? Indexer<true>(carry, tokens).run(text, size, carry)
                                   : Indexer<false>(carry, tokens).run(text, size, carry);
  return is_sound ? size : index_bytewise(text, size, check_utf8, carry, tokens);
}

}  // namespace jsonlane::JSONLANE_TARGET
