// An exclusive lock on a file, held by the system, which lets go of it when the process ends in any way. It keeps out
// other FileLocks, in this process too, and nobody else: the file can still be read and written.
#pragma once

#include <cstdint>
#include <string>

namespace jsonlane::store {

class FileLock {
 public:
  static constexpr int kTaken = -1;

  FileLock() = default;
  FileLock(const FileLock&) = delete;
  FileLock(FileLock&&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  FileLock& operator=(FileLock&&) = delete;
  ~FileLock() { release(); }

  // Takes the UTF-8 path of a file that exists, and does not wait. Returns 0, kTaken, or the system's error number.
  int acquire(const std::string& path);

  void release();

 private:
  static constexpr intptr_t kNoFile = -1;

  intptr_t file_ = kNoFile;  // a descriptor, or on Windows a handle
};

}  // namespace jsonlane::store
