// The tree of key sequences, kept across documents, so that a key reaches JS once and not once for each object.
#pragma once

#include <memory>

#include "core/base.h"

namespace jsonlane {

// The keys of an object so far: its parent's, and one more.
struct Layout {
  Layout* next;   // the child that was taken last time; a guess, and never null
  Layout* inner;  // the same for the first key of an object found under this key
  Layout* parent;
  const uint8_t* key;  // as written, with 32 readable bytes at least
  uint32_t key_size;
  uint32_t count;  // of keys
  uint32_t id;
  uint32_t uses;  // objects that ended here, counted until the layout is hot
};

// Bounded in every way. When it is full it refuses new sequences, and after enough refusals asks to be cleared.
class LayoutTree {
 public:
  static constexpr uint32_t kMaxKeys = 127;  // V8's limit for objects with fast properties
  static constexpr uint32_t kMaxKeySize = 255;

  LayoutTree();

  // The layout with no keys. Its id is 0.
  Layout* root() const { return layouts_.get(); }

  // Stands for "no layout" in an object whose keys are written out. It has no children, and no key matches it.
  Layout* loose() const { return layouts_.get() + 1; }

  // The child of `parent` for this key, added if need be, or null if it cannot be. Bytes up to `limit` may be read.
  Layout* child(Layout* parent, const uint8_t* key, size_t size, const uint8_t* limit);

  // Counts what JS is to keep for a layout against the tree's bounds.
  void charge(size_t bytes) { charged_ += bytes; }

  bool is_stale() const { return refusals_ > kMaxRefusals; }

  // Invalidates every Layout but root() and loose().
  void clear();

 private:
  static constexpr size_t kMaxLayouts = 16384;
  static constexpr size_t kTableSize = 2 * kMaxLayouts;
  static constexpr size_t kMaxProbes = 16;
  static constexpr size_t kKeyBytes = size_t{512} << 10;
  static constexpr size_t kMaxCharge = size_t{4} << 20;
  static constexpr size_t kMaxRefusals = 4096;

  std::unique_ptr<Layout[]> layouts_;
  std::unique_ptr<uint16_t[]> table_;  // ids by the hash of parent and key; 0 is free
  std::unique_ptr<uint8_t[]> keys_;
  size_t count_ = 0;
  size_t key_bytes_ = 0;
  size_t charged_ = 0;
  size_t refusals_ = 0;
};

}  // namespace jsonlane
