// Asks the system for a fresh buffer's pages all at once.
#pragma once

#include "core/base.h"

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace jsonlane {

// Faulting pages in one by one costs more than filling them. This is only a hint: Linux has it from 5.14 on.
inline void populate([[maybe_unused]] void* data, [[maybe_unused]] size_t size) {
#ifdef __linux__
  constexpr int kPopulateWrite = 23;  // MADV_POPULATE_WRITE, which older headers lack
  if (size < size_t{48} << 10) return;
  static const auto page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  const size_t skip = (0 - reinterpret_cast<uintptr_t>(data)) & (page - 1);
  if (size < skip + 2 * page) return;
  char* const first = static_cast<char*>(data) + skip;
  const size_t length = (size - skip) & ~(page - 1);
  // Memory that malloc has used before is there already, and walking over it is not free.
  unsigned char is_resident = 0;
  if (mincore(first + length - page, page, &is_resident) == 0 && (is_resident & 1) != 0) return;
  madvise(first, length, kPopulateWrite);
#endif
}

}  // namespace jsonlane
