#include "core/reshape/rewriter.h"

#include "core/reshape/conversions.h"

namespace jsonlane::reshape {
namespace {

constexpr size_t kMostKnownBytes = size_t{2} << 20;
constexpr size_t kBytesOfEntry = 96;

char to_lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + ('a' - 'A')) : c; }

struct Word {
  std::string_view text;
  std::string_view json;
};

constexpr size_t kLongestWord = 5;
constexpr Word kWords[] = {{"null", "null"},   {"nil", "null"}, {"none", "null"}, {"n/a", "null"},
                           {"true", "true"},   {"yes", "true"}, {"on", "true"},   {"y", "true"},
                           {"false", "false"}, {"no", "false"}, {"off", "false"}, {"n", "false"}};

// The literal that a word stands for, or nothing.
std::string_view literal_of(std::string_view text) {
  if (text.size() > kLongestWord) return {};
  const auto is_same = [](char c, char lower) { return to_lower(c) == lower; };
  for (const Word& word : kWords) {
    if (std::equal(text.begin(), text.end(), word.text.begin(), word.text.end(), is_same)) return word.json;
  }
  return {};
}

}  // namespace

void Rewriter::forget() {
  known_.clear();
  known_bytes_ = 0;
}

// If anything was replaced, it is true and `text` is a view of `result_`.
bool Rewriter::replace(const std::vector<Replacement>& replacements, std::string_view& text) {
  bool is_changed = false;
  for (const auto& [pattern, replacement] : replacements) {
    size_t found = text.find(pattern);
    if (found == std::string_view::npos) continue;
    scratch_.clear();
    for (; found != std::string_view::npos; found = text.find(pattern)) {
      scratch_.append(text.substr(0, found)).append(replacement);
      if (scratch_.size() > UINT32_MAX) throw std::bad_alloc();
      text.remove_prefix(found + pattern.size());
    }
    result_.swap(scratch_.append(text));
    // Two lone surrogates may have met, and made a pair.
    if (replacement.empty() && result_.find('\xED') != std::string::npos) {
      Output escaped;
      escaped.put_escaped(result_);
      result_ = unescape(escaped.data(), escaped.data() + escaped.size, scratch_);
    }
    text = result_;
    is_changed = true;
  }
  return is_changed;
}

bool Rewriter::rewrite_key(Node& node) {
  if (plan_.has(kHostRenames)) return rename_by_host(node);
  std::string_view key = tree_.key(node);
  bool is_changed = replace(plan_.key_replacements, key);
  if (plan_.has(kLowercaseKeys)) {
    uint8_t bits = 0;
    bool has_upper = false;
    for (const char c : key) {
      bits |= static_cast<uint8_t>(c);
      has_upper |= to_lower(c) != c;
    }
    if (bits >= 0x80) return rename_by_host(node);
    if (has_upper) {
      if (!is_changed) result_ = key;
      for (char& c : result_) c = to_lower(c);
      is_changed = true;
    }
  }
  if (is_changed) tree_.set_key(node, result_);
  return true;
}

bool Rewriter::rename_by_host(Node& node) {
  decoded_ = tree_.key(node);
  if (const auto known = known_.find(decoded_); known != known_.end()) {
    if (known->second != decoded_) tree_.set_key(node, known->second);
    return true;
  }
  if (host == nullptr) return refusal_.raise(Objection::kNeedsHost);
  host->rewrite(true, decoded_, result_);
  tree_.set_key(node, result_);
  const size_t bytes = kBytesOfEntry + decoded_.size() + result_.size();
  if (bytes > kMostKnownBytes) return true;
  if (known_bytes_ + bytes > kMostKnownBytes) forget();
  known_bytes_ += bytes;
  known_.emplace(decoded_, result_);
  return true;
}

bool Rewriter::rewrite_string(Node& node) {
  // The string is still the document's own, so this view outlasts changes to the store.
  const std::string_view json = tree_.text(node);
  std::string_view text = json.substr(1, json.size() - 2);
  const bool replaces = plan_.has(kHostReplaces) || !plan_.value_replacements.empty();
  // Whatever can be converted is short, or starts with a digit.
  constexpr size_t kLongestEscapedNumeral = 6 * 64;
  if (!replaces && text.size() > kLongestEscapedNumeral && text[0] != '\\' && !is_digit(*begin_of(text))) return true;
  text = unescape(begin_of(text), end_of(text), decoded_);
  bool is_changed = false;
  if (plan_.has(kHostReplaces)) {
    if (host == nullptr) return refusal_.raise(Objection::kNeedsHost);
    host->rewrite(false, text, result_);
    is_changed = text != result_;
    text = result_;
  } else {
    is_changed = replace(plan_.value_replacements, text);
  }
  const bool is_converted = plan_.has(kAnyConversion) && convert(node, text);
  if (is_changed && !is_converted) tree_.set_text(node, Kind::kString, text);
  return true;
}

bool Rewriter::convert(Node& node, std::string_view text) {
  if (plan_.has(kConvertDates) && convert_date(text, scratch_)) {
    tree_.set_text(node, Kind::kString, scratch_);
    return true;
  }
  if (const std::string_view literal = literal_of(text); !literal.empty()) {
    const bool is_null = literal == "null";
    if (!plan_.has(is_null ? kConvertNulls : kConvertBooleans)) return false;
    tree_.set_text(node, is_null ? Kind::kNull : Kind::kOtherScalar, literal);
    return true;
  }
  const char decimal = plan_.has(kDecimalPoint) ? '.' : plan_.has(kDecimalComma) ? ',' : '\0';
  if (!plan_.has(kConvertNumbers) || !convert_number(text, decimal, scratch_)) return false;
  tree_.set_text(node, Kind::kOtherScalar, scratch_);
  return true;
}

}  // namespace jsonlane::reshape
