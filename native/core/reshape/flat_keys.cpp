#include "core/reshape/flat_keys.h"

namespace jsonlane::reshape {

void FlatKeys::configure(const Plan& plan) {
  separator_ = plan.separator;
  escapes_ = plan.has(kEscapeKeys);
  for (size_t c = 0; c < is_special_.size(); ++c) is_special_[c] = c < ' ' || c == '"' || c == '\\' || c == 0xED;
  for (const uint8_t* p = begin_of(separator_); p < end_of(separator_); ++p) is_special_[*p] |= !is_continuation(*p);
}

size_t FlatKeys::escaped_size(std::string_view text) const {
  if (text.empty() || !is_special_[*begin_of(text)]) return 0;
  const auto size = static_cast<size_t>(std::max(1, std::countl_one(*begin_of(text))));
  if (size > text.size()) return 0;
  return text[0] == '\\' || separator_.find(text.substr(0, size)) != std::string::npos ? size : 0;
}

bool FlatKeys::write_special(std::string_view key, Output& out) const {
  if (escapes_ && key.empty()) out.put("\\\\e");
  if (escapes_ && looks_like_index(key)) out.put("\\\\");
  bool is_ambiguous = false;
  size_t written = 0;
  for (size_t at = 0; at < key.size(); ++at) {
    if (!is_special_[begin_of(key)[at]] || escaped_size(key.substr(at)) == 0) continue;
    is_ambiguous = !escapes_;
    if (is_ambiguous) break;
    out.put_escaped(key.substr(written, at - written));
    out.put("\\\\");
    written = at;
  }
  out.put_escaped(key.substr(written));
  return is_ambiguous;
}

void FlatKeys::read(std::string_view segment, std::string& key) const {
  key.clear();
  if (segment == "\\e") return;
  if (segment.starts_with('\\') && looks_like_index(segment.substr(1))) segment.remove_prefix(1);
  for (size_t at = 0; at < segment.size(); ++at) {
    if (segment[at] == '\\' && escaped_size(segment.substr(at + 1)) > 0) ++at;
    key += segment[at];
  }
}

}  // namespace jsonlane::reshape
