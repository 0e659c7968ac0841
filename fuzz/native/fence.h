// Memory between two unreadable pages. AddressSanitizer does not see masked vector loads; the CPU does.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <new>
#include <span>

namespace jsonlane::fuzz {

class Fence {
 public:
  explicit Fence(size_t least) : size_((least + page_ - 1) / page_ * page_) {
    void* const all = mmap(nullptr, size_ + 2 * page_, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (all == MAP_FAILED) throw std::bad_alloc();
    first_ = static_cast<uint8_t*>(all) + page_;
    if (mprotect(first_, size_, PROT_READ | PROT_WRITE) != 0) throw std::bad_alloc();
  }

  Fence(const Fence&) = delete;
  Fence& operator=(const Fence&) = delete;
  ~Fence() { munmap(first_ - page_, size_ + 2 * page_); }

  std::span<uint8_t> room() const { return {first_, size_}; }

  // Copies the bytes so that they end at the upper page, or else start at the lower. They have to fit.
  std::span<const uint8_t> place(std::span<const uint8_t> bytes, bool at_end) const {
    const std::span<uint8_t> to = at_end ? room().last(bytes.size()) : room().first(bytes.size());
    std::copy(bytes.begin(), bytes.end(), to.begin());
    return to;
  }

 private:
  size_t page_ = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  size_t size_;
  uint8_t* first_;
};

}  // namespace jsonlane::fuzz
