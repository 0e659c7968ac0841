#include "core/store/lines.h"

#include <vector>

#include "core/tables/strings.h"

namespace jsonlane::store {

size_t write_line(const Kernel& kernel, std::span<const uint8_t> record, bool may_have_surrogates, uint8_t* out) {
  size_t size = record.size();
  if (std::memchr(record.data(), '\n', size) == nullptr && std::memchr(record.data(), '\r', size) == nullptr) {
    std::memcpy(out, record.data(), size);
  } else {
    bool in_string = false;
    size = kernel.minify(record.data(), size, in_string, out);
  }
  if (may_have_surrogates && kernel.find_invalid_utf8(out, size) < size) {
    const std::vector<uint8_t> raw(out, out + size);
    size = tables::write_well_formed(raw.data(), size, out);
  }
  out[size] = '\n';
  return size + 1;
}

}  // namespace jsonlane::store
