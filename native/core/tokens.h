// The structural index: what a kernel finds in one window of text, and the grammar reads.
#pragma once

#include "core/base.h"

namespace jsonlane {

// Small enough that a window and its tokens stay in the first-level cache.
inline constexpr size_t kWindowSize = 16384;

// A token is a punctuation mark outside strings, the first byte of a bare run, an opening quote, or the byte right
// after a closing quote. That last kind gives each string's length for free, as it is usually punctuation anyway:
//
//   {"id": 12,"name":"Ada" }
//   ^^   ^ ^ ^^     ^^    ^^
//
// If the window ends with a closing quote, the byte after it is given as a space.
struct Tokens {
  static constexpr size_t kCapacity = kWindowSize + 128;  // kernels write whole vectors

  alignas(64) uint8_t bytes[kCapacity];
  alignas(64) uint16_t offsets[kCapacity];  // from the window's start
  size_t count;

  // Scratch memory for the kernel.
  alignas(64) uint8_t copy[kCapacity];
  uint64_t masks[kCapacity / 64];
};

// Windows never split a character or an escape, so this is all that one needs to know of the last.
struct Carry {
  bool in_string = false;
  bool in_bare_run = false;
};

// Indexes a window and updates `carry`, checking everything inside strings: escapes, control characters and, if asked,
// UTF-8. Returns the offset of the first fault there, with the tokens before it, or else `size`.
using IndexFunction = size_t(const uint8_t* text, size_t size, bool check_utf8, Carry& carry, Tokens& tokens);

// The fallback kernel's indexer. The others hand it any window they doubt, so all find the same fault.
IndexFunction index_bytewise;

}  // namespace jsonlane
