#include "core/store/keys.h"

#include <cmath>
#include <map>

#include "core/hash.h"
#include "core/number.h"

namespace jsonlane::store {
namespace {

// Containers deeper than this inside a key count only by their kind.
constexpr int kDeepest = 8;

constexpr double kLargestSafeInteger = 9007199254740991.0;

template <class T>
std::string_view bytes_in(const T& value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

}  // namespace

void KeyHasher::add_keys(uint32_t node, std::vector<uint32_t>& hashes) {
  pending_.emplace_back(node, 0);
  while (!pending_.empty()) {
    const auto [at, taken] = pending_.back();
    pending_.pop_back();
    if (taken == path_.size()) {
      hashes.push_back(static_cast<uint32_t>(hash_value(at, 0) >> 32));
      continue;
    }
    if (!view_.is_container(at)) continue;
    const PathStep& step = path_[taken];
    const bool is_object = view_.is_object(at);
    if (step.kind == PathStep::Kind::kAny) {
      const uint32_t key = is_object ? 1 : 0;
      for (uint32_t child = at + 2; child < view_.closer(at); child = view_.after(child + key)) {
        pending_.emplace_back(child + key, taken + 1);
      }
    } else if (is_object == (step.kind == PathStep::Kind::kName)) {
      const uint32_t child = is_object ? member(at, step.name) : item(at, step.index);
      if (child != 0) pending_.emplace_back(child, taken + 1);
    }
  }
}

uint32_t KeyHasher::member(uint32_t object, std::string_view name) {
  uint32_t found = 0;
  for (uint32_t key = object + 2, end = view_.closer(object); key < end; key = view_.after(key + 1)) {
    const auto first = static_cast<char>(view_.start(key)[1]);
    if ((name.empty() || first == name[0] || first == '\\') && string_at(key) == name) found = key + 1;
  }
  return found;
}

uint32_t KeyHasher::item(uint32_t array, uint64_t index) const {
  const uint32_t end = view_.closer(array);
  uint32_t node = array + 2;
  for (; index > 0 && node < end; --index) node = view_.after(node);
  return node < end ? node : 0;
}

// The result is valid until the next call.
std::string_view KeyHasher::string_at(uint32_t node) {
  const uint8_t* const first = view_.start(node) + 1;
  const uint8_t* p = first;
  while (*p != '"' && *p != '\\') ++p;
  if (*p == '"') return view_of(first, p);
  while (*p != '"') p += *p == '\\' ? 2 : 1;
  return unescape(first, p, scratch_);
}

uint64_t KeyHasher::hash_tagged(std::string_view bytes, uint8_t tag) const {
  return hash_bytes(bytes.data(), bytes.size(), seed_ ^ uint64_t{tag} << 56);
}

// NOLINTBEGIN(misc-no-recursion): kDeepest bounds it
uint64_t KeyHasher::hash_value(uint32_t node, int depth) {
  const uint8_t first = *view_.start(node);
  if (first == '"') return hash_tagged(string_at(node), first);
  if (first == '-' || is_digit(first)) return hash_number(view_.start(node));
  if (!view_.is_container(node) || depth == kDeepest) return hash_tagged({}, first);
  return first == '[' ? hash_array(node, depth + 1) : hash_object(node, depth + 1);
}

uint64_t KeyHasher::hash_array(uint32_t array, int depth) {
  std::array<uint64_t, 2> pair{};
  for (uint32_t node = array + 2; node < view_.closer(array); node = view_.after(node)) {
    pair = {hash_tagged(bytes_in(pair), '['), hash_value(node, depth)};
  }
  return hash_tagged(bytes_in(pair), '[');
}

uint64_t KeyHasher::hash_object(uint32_t object, int depth) {
  std::map<std::string, uint32_t> members;
  for (uint32_t key = object + 2; key < view_.closer(object); key = view_.after(key + 1)) {
    members[std::string(string_at(key))] = key + 1;
  }
  std::array<uint64_t, 3> triple{};
  for (const auto& [name, node] : members) {
    triple = {hash_tagged(bytes_in(triple), '{'), hash_tagged(name, '"'), hash_value(node, depth)};
  }
  return hash_tagged(bytes_in(triple), '{');
}
// NOLINTEND(misc-no-recursion)

// As a double within ±(2^53 - 1), and beyond by its digits without the zeros at either end. See src/path/order.ts.
uint64_t KeyHasher::hash_number(const uint8_t* text) {
  Number number{};
  read_number(text, view_.limit, number);
  const double value = number.to_double();
  if (std::abs(value) <= kLargestSafeInteger) return hash_tagged(bytes_in(value == 0 ? 0.0 : value), '0');
  scratch_.clear();
  for (const uint8_t* p = text; p < number.end && (*p | 0x20) != 'e'; ++p) {
    if (is_digit(*p) && (*p != '0' || !scratch_.empty())) scratch_.push_back(static_cast<char>(*p));
  }
  scratch_.resize(scratch_.find_last_not_of('0') + 1);
  return hash_tagged(scratch_, number.negative ? '-' : '+');
}

}  // namespace jsonlane::store
