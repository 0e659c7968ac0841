// Counts lines and columns. See core/position.h.
#pragma once

#include "kernels/block.h"

namespace jsonlane::JSONLANE_TARGET {

// `count` is from 1 to 64.
JSONLANE_INLINE void advance_block(Position& position, const Block& block, size_t count) {
  const uint64_t feeds = block.find<is<'\n'>>();
  const uint64_t returns = block.find<is<'\r'>>();
  uint64_t characters = ~block.find<is_between<0x80, 0xBF>>() & low_bits(count);
  if ((feeds | returns) != 0) {
    position.line += count_bits(returns | (feeds & ~(returns << 1 | (position.is_after_return ? 1 : 0))));
    position.column = 1;
    characters &= ~low_bits(static_cast<size_t>(std::bit_width(feeds | returns)));
  }
  position.column += count_bits(characters);
  position.is_after_return = (returns >> (count - 1) & 1) != 0;
}

inline void advance(Position& position, const uint8_t* text, size_t size) {
  Position moving = position;
  size_t at = 0;
  for (; at + kBlockSize <= size; at += kBlockSize) advance_block(moving, Block(text + at), kBlockSize);
  if (at < size) advance_block(moving, Block(text + at, size - at), size - at);
  position = moving;
}

}  // namespace jsonlane::JSONLANE_TARGET
