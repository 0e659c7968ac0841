// Scratch memory that grows without being cleared and can be given back.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <new>
#include <type_traits>

#include "core/base.h"

namespace jsonlane {

// Growing keeps the contents and throws std::bad_alloc when memory runs out, like std::vector.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { std::free(data_); }

  T* data() const { return data_; }
  size_t capacity() const { return capacity_; }

  JSONLANE_INLINE T* reserve(size_t count) {
    if (JSONLANE_UNLIKELY(count > capacity_)) grow(count);
    return data_;
  }

  // Drops the contents, and frees the memory if one big job left more than ordinary jobs need.
  void trim() {
    if (capacity_ * sizeof(T) <= kKeptBytes) return;
    std::free(data_);
    data_ = nullptr;
    capacity_ = 0;
  }

 private:
  static constexpr size_t kKeptBytes = size_t{8} << 20;

  JSONLANE_NOINLINE void grow(size_t count) {
    const size_t capacity = std::max(count, capacity_ + capacity_ / 2);
    void* data = capacity > SIZE_MAX / sizeof(T) ? nullptr : std::realloc(data_, capacity * sizeof(T));
    if (data == nullptr) throw std::bad_alloc();
    data_ = static_cast<T*>(data);
    capacity_ = capacity;
  }

  T* data_ = nullptr;
  size_t capacity_ = 0;
};

}  // namespace jsonlane
