#include "core/key_rules.h"

#include "core/characters.h"
#include "core/hash.h"

namespace jsonlane {
namespace {

constexpr size_t kFirstChains = 256;

}  // namespace

void KeyRules::reset(bool forbid_duplicates, bool forbid_prototypes) {
  const bool is_large = chains_.size() > 16 * kFirstChains || names_.capacity() + scratch_.capacity() > (1 << 20);
  if (!objects_.empty() || is_large) {
    KeyRules fresh;
    std::swap(*this, fresh);
  }
  forbid_duplicates_ = forbid_duplicates;
  forbid_prototypes_ = forbid_prototypes;
}

void KeyRules::drop_keys() {
  for (; keys_.size() > objects_.back().first_key; keys_.pop_back()) {
    chains_[keys_.back().hash & (chains_.size() - 1)] = keys_.back().next;
    names_.resize(keys_.back().offset);
  }
}

Problem KeyRules::check_name(const uint8_t* begin, const uint8_t* end) {
  const std::string_view name = unescape(begin, end, scratch_);
  if (forbid_prototypes_) {
    if (name == "__proto__" || (name == "prototype" && objects_.back().is_constructor)) return Problem::kForbiddenKey;
    after_constructor_ = name == "constructor";
  }
  if (forbid_duplicates_ && !add_key(name)) return Problem::kDuplicateKey;
  return Problem::kNone;
}

bool KeyRules::add_key(std::string_view name) {
  if (keys_.size() >= chains_.size()) {
    chains_.assign(std::max(kFirstChains, chains_.size() * 4), 0);
    for (size_t i = 0; i < keys_.size(); ++i) link(i);
  }
  const uint64_t hash = hash_bytes(name.data(), name.size(), secret_seed());
  // A chain runs from the newest key to the oldest, so this object's keys come first.
  const size_t first = objects_.back().first_key;
  for (size_t at = chains_[hash & (chains_.size() - 1)]; at > first; at = keys_[at - 1].next) {
    const Key& key = keys_[at - 1];
    if (key.hash == hash && std::string_view(names_).substr(key.offset, key.size) == name) return false;
  }
  keys_.push_back({hash, names_.size(), name.size(), 0});
  link(keys_.size() - 1);
  names_.append(name);
  return true;
}

void KeyRules::link(size_t index) {
  size_t& chain = chains_[keys_[index].hash & (chains_.size() - 1)];
  keys_[index].next = chain;
  chain = index + 1;
}

}  // namespace jsonlane
