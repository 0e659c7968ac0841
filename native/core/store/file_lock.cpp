#include "core/store/file_lock.h"

#include <utility>

#ifdef _WIN32
#include <windows.h>
#else
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#endif

namespace jsonlane::store {

#ifdef _WIN32

namespace {

// Windows forbids others to read what is locked, so this is a byte far past the file's end.
OVERLAPPED locked_byte() {
  OVERLAPPED place{};
  place.OffsetHigh = 1;
  return place;
}

}  // namespace

int FileLock::acquire(const std::string& path) {
  std::wstring wide(path.size() + 1, L'\0');
  MultiByteToWideChar(CP_UTF8, 0, path.c_str(), -1, wide.data(), static_cast<int>(wide.size()));
  const HANDLE file =
      CreateFileW(wide.c_str(), GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                  nullptr, OPEN_EXISTING, FILE_ATTRIBUTE_NORMAL, nullptr);
  if (file == INVALID_HANDLE_VALUE) return static_cast<int>(GetLastError());
  OVERLAPPED place = locked_byte();
  if (LockFileEx(file, LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, &place) == 0) {
    const DWORD error = GetLastError();
    CloseHandle(file);
    return error == ERROR_LOCK_VIOLATION ? kTaken : static_cast<int>(error);
  }
  file_ = reinterpret_cast<intptr_t>(file);
  return 0;
}

void FileLock::release() {
  if (file_ == kNoFile) return;
  const auto file = reinterpret_cast<HANDLE>(std::exchange(file_, kNoFile));
  OVERLAPPED place = locked_byte();
  UnlockFileEx(file, 0, 1, 0, &place);
  CloseHandle(file);
}

#else

// Not fcntl's locks: those belong to the whole process, and go when it closes any descriptor of the file.
int FileLock::acquire(const std::string& path) {
  const int file = open(path.c_str(), O_RDWR | O_CLOEXEC);
  if (file < 0) return errno;
  if (flock(file, LOCK_EX | LOCK_NB) != 0) {
    const int error = errno;
    close(file);
    return error == EWOULDBLOCK ? kTaken : error;
  }
  file_ = file;
  return 0;
}

void FileLock::release() {
  if (file_ == kNoFile) return;
  const auto file = static_cast<int>(std::exchange(file_, kNoFile));
  flock(file, LOCK_UN);  // a child that is just starting has the descriptor too
  close(file);
}

#endif

}  // namespace jsonlane::store
