// The options that change one key or one string.
#pragma once

#include <unordered_map>

#include "core/reshape/plan.h"
#include "core/reshape/tree.h"

namespace jsonlane::reshape {

class Rewriter {
 public:
  Rewriter(const Plan& plan, Tree& tree, Refusal& refusal) : plan_(plan), tree_(tree), refusal_(refusal) {}

  // Both are false if they need a host and there is none.
  bool rewrite_key(Node& node);
  bool rewrite_string(Node& node);

  // For when the plan has changed.
  void forget();

  Host* host = nullptr;

 private:
  struct SeededHash {
    size_t operator()(const std::string& key) const {
      return static_cast<size_t>(hash_bytes(key.data(), key.size(), secret_seed()));
    }
  };

  bool rename_by_host(Node& node);
  bool replace(const std::vector<Replacement>& replacements, std::string_view& text);
  bool convert(Node& node, std::string_view text);

  const Plan& plan_;
  Tree& tree_;
  Refusal& refusal_;
  std::string decoded_;
  std::string result_;
  std::string scratch_;

  // What the host made of keys. Records repeat theirs, so most can then be done on a thread that has no host.
  std::unordered_map<std::string, std::string, SeededHash> known_;
  size_t known_bytes_ = 0;
};

}  // namespace jsonlane::reshape
