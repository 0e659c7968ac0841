#include "core/layouts.h"

#include <algorithm>

namespace jsonlane {

// The layouts and their keys are left uninitialised, so that pages are touched only as the tree grows.
LayoutTree::LayoutTree()
    : layouts_(new Layout[kMaxLayouts]),
      table_(new uint16_t[kTableSize]()),
      sightings_(new uint64_t[kSightingWords]()),
      keys_(new uint8_t[kKeyBytes + 32]) {
  for (uint16_t id = 0; id < 2; ++id) {
    layouts_[id] = {loose(), loose(), loose(), nullptr, keys_.get(), UINT32_MAX, 0, 0, id};
  }
}

Layout* LayoutTree::find(const Layout* parent, KeyPath path, const uint8_t* key, size_t size) const {
  for (size_t probe = 0; probe < kMaxProbes; ++probe) {
    const uint16_t id = table_[(path + probe) % kTableSize];
    if (id == 0) break;
    Layout& layout = layouts_[id];
    if (layout.parent == parent && layout.key_size == size && std::memcmp(layout.key, key, size) == 0) return &layout;
  }
  return nullptr;
}

bool LayoutTree::has_seen(KeyPath path) {
  const uint64_t bits =
      uint64_t{1} << (path >> 26) | uint64_t{1} << (path >> 20 & 63) | uint64_t{1} << (path >> 14 & 63);
  uint64_t& word = sightings_[path % kSightingWords];
  if ((word & bits) == bits) return true;
  if (++sighting_count_ % kMaxSightings == 0) std::fill_n(sightings_.get(), kSightingWords, 0);
  word |= bits;
  return false;
}

uint16_t* LayoutTree::free_entry(KeyPath path) const {
  for (size_t probe = 0; probe < kMaxProbes; ++probe) {
    uint16_t& id = table_[(path + probe) % kTableSize];
    if (id == 0) return &id;
  }
  return nullptr;
}

Layout* LayoutTree::append(Layout* parent, KeyPath path, const uint8_t* key, size_t size) {
  uint8_t* const copy = keys_.get() + key_bytes_;
  std::memcpy(copy, key, size);
  key_bytes_ += size;
  const auto id = static_cast<uint16_t>(count_++);
  if (uint16_t* const entry = free_entry(path)) *entry = id;
  const auto count = static_cast<uint16_t>(parent->count + 1);
  layouts_[id] = {loose(), loose(), loose(), parent, copy, static_cast<uint32_t>(size), path, count, id};
  return &layouts_[id];
}

Layout* LayoutTree::add(Layout* parent, KeyPath path, const uint8_t* key, size_t size) {
  if (size > kMaxKeySize || parent->count == kMaxKeys) return nullptr;
  if (count_ == kMaxLayouts || key_bytes_ + size > kKeyBytes || free_entry(path) == nullptr) {
    ++refusals_;
    return nullptr;
  }
  return append(parent, path, key, size);
}

// NOLINTNEXTLINE(misc-no-recursion): at most kMaxKeys deep
Layout* LayoutTree::adopt(const Layout* foreign) {
  if (foreign->parent == nullptr) return &layouts_[foreign->id];
  Layout* const parent = adopt(foreign->parent);
  Layout* const found = find(parent, foreign->path, foreign->key, foreign->key_size);
  return found != nullptr ? found : append(parent, foreign->path, foreign->key, foreign->key_size);
}

}  // namespace jsonlane
