// The tree of key sequences, kept across documents, so that a key reaches JS once and not once for each object.
#pragma once

#include <memory>
#include <span>

#include "core/base.h"

namespace jsonlane {

// A hash of a sequence of keys.
using KeyPath = uint32_t;

JSONLANE_INLINE KeyPath extend(KeyPath path, uint64_t key_hash) {
  return static_cast<KeyPath>(((path ^ key_hash) * 0x9E3779B97F4A7C15) >> 32);
}

// The keys of an object so far: its parent's, and one more.
struct Layout {
  Layout* next;   // the child that was taken last time; a guess, and never null
  Layout* other;  // the guess before that one
  Layout* inner;  // the guess for the first key of an object found under this key
  Layout* parent;
  const uint8_t* key;  // as written, with 32 readable bytes at least
  uint32_t key_size;
  KeyPath path;
  uint16_t count;  // of keys
  uint16_t id;
};

// A sequence is taken in the second time it is seen, which keeps out the keys of dictionaries. Bounded in every way:
// when it is full it refuses new sequences, and after enough refusals asks to be replaced.
class LayoutTree {
 public:
  static constexpr uint32_t kMaxKeys = 500;
  static constexpr uint32_t kMaxKeySize = 255;
  static constexpr size_t kMaxAdopted = 1024;

  LayoutTree();

  // The layout with no keys. Its id is 0.
  Layout* root() const { return layouts_.get(); }

  // Stands for "no layout" in an object whose keys are written out. It has no children, and no key matches it.
  Layout* loose() const { return layouts_.get() + 1; }

  // The child of `parent` for this key, whose path is `path`, or null if there is none.
  Layout* find(const Layout* parent, KeyPath path, const uint8_t* key, size_t size) const;

  // Adds the child that `find` did not find, or returns null if it cannot.
  Layout* add(Layout* parent, KeyPath path, const uint8_t* key, size_t size);

  // Notes a path, and returns whether it has been noted lately. About once in a hundred, it says so wrongly.
  bool has_seen(KeyPath path);

  // The counterpart of another tree's layout. A new tree has room for layouts of kMaxAdopted keys in all.
  Layout* adopt(const Layout* foreign);

  std::span<const Layout> added() const { return {layouts_.get() + 2, count_ - 2}; }

  bool is_stale() const { return refusals_ > kMaxRefusals; }

 private:
  static constexpr size_t kMaxLayouts = 16384;
  static constexpr size_t kTableSize = 2 * kMaxLayouts;
  static constexpr size_t kSightingWords = 4096;
  static constexpr size_t kMaxSightings = 16384;
  static constexpr size_t kMaxProbes = 16;
  static constexpr size_t kKeyBytes = size_t{512} << 10;
  static constexpr size_t kMaxRefusals = 4096;
  static_assert(kMaxAdopted * kMaxKeySize <= kKeyBytes);

  Layout* append(Layout* parent, KeyPath path, const uint8_t* key, size_t size);
  uint16_t* free_entry(KeyPath path) const;

  std::unique_ptr<Layout[]> layouts_;
  std::unique_ptr<uint16_t[]> table_;      // ids by path; 0 is free
  std::unique_ptr<uint64_t[]> sightings_;  // a Bloom filter, emptied when it is full
  std::unique_ptr<uint8_t[]> keys_;
  size_t count_ = 2;
  size_t key_bytes_ = 0;
  size_t sighting_count_ = 0;
  size_t refusals_ = 0;
};

}  // namespace jsonlane
