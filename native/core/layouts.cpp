#include "core/layouts.h"

#include <algorithm>

#include "core/hash.h"

namespace jsonlane {

// Left uninitialised, so that pages are touched only as the tree grows.
LayoutTree::LayoutTree()
    : layouts_(new Layout[kMaxLayouts]), table_(new uint16_t[kTableSize]), keys_(new uint8_t[kKeyBytes + 32]) {
  clear();
}

void LayoutTree::clear() {
  std::fill_n(table_.get(), kTableSize, 0);
  for (uint32_t id = 0; id < 2; ++id) layouts_[id] = {loose(), loose(), nullptr, keys_.get(), UINT32_MAX, 0, id, 0};
  root()->uses = UINT32_MAX;  // JS knows it from the start
  count_ = 2;
  key_bytes_ = charged_ = refusals_ = 0;
}

Layout* LayoutTree::child(Layout* parent, const uint8_t* key, size_t size, const uint8_t* limit) {
  if (size > kMaxKeySize || parent->count == kMaxKeys) return nullptr;
  const uint64_t hash = Sample(key, size, limit).hash + parent->id * uint64_t{0x9E3779B1};
  for (size_t probe = 0; probe < kMaxProbes; ++probe) {
    uint16_t& id = table_[(hash + probe) % kTableSize];
    if (id != 0) {
      Layout& layout = layouts_[id];
      if (layout.parent == parent && layout.key_size == size && std::memcmp(layout.key, key, size) == 0) return &layout;
      continue;
    }
    if (count_ == kMaxLayouts || key_bytes_ + size > kKeyBytes || charged_ > kMaxCharge) {
      ++refusals_;
      break;
    }
    uint8_t* const copy = keys_.get() + key_bytes_;
    std::memcpy(copy, key, size);
    key_bytes_ += size;
    id = static_cast<uint16_t>(count_++);
    layouts_[id] = {loose(), loose(), parent, copy, static_cast<uint32_t>(size), parent->count + 1, id, 0};
    return &layouts_[id];
  }
  return nullptr;
}

}  // namespace jsonlane
