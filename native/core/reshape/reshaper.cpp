#include "core/reshape/reshaper.h"

namespace jsonlane::reshape {

void Reshaper::configure(Plan plan) {
  plan_ = std::move(plan);
  keys_.configure(plan_);
  rewriter_.forget();
}

bool Reshaper::run(std::span<const uint8_t> text, IndexFunction* index, const ScanOptions& options, Host* host,
                   Output& out) {
  refusal.objection = Objection::kNone;
  refusal.key.clear();
  rewriter_.host = host;
  scanner_.supply(text.data(), text.size(), true);
  scanner_.start(index, options, 0);
  if (!tree_.read(scanner_)) return refusal.raise(Objection::kSyntax);
  if (!arranger_.run(options.max_depth)) return false;
  const size_t start = out.size;
  const bool is_flat = plan_.mode == Mode::kFlatten && !tree_[kRoot].is_leaf();
  if (is_flat ? flattener_.write(out, arranger_.has_left_equal_keys()) : print(out)) return true;
  out.size = start;
  return false;
}

// Each value is followed by a comma, which a closing bracket overwrites.
bool Reshaper::print(Output& out) {
  open_.clear();
  bool is_member = false;
  for (Id id = kRoot;; id = tree_[id].next) {
    for (;; id = tree_[id].value) {
      const Node& node = tree_[id];
      if (is_member && node.has(kOwnKey)) {
        out.put_quoted(tree_.key(node));
        out.put(':');
      } else if (is_member) {
        uint8_t* to = out.room(size_t{node.key_size} + 3);
        *to++ = '"';
        to = tree_.copy_key(to, node);
        *to++ = '"';
        *to++ = ':';
        out.end_at(to);
      }
      if (node.is_container() && open_.size() >= scanner_.options.max_depth) {
        return refusal.raise(Objection::kDepth, node.at);
      }
      if (node.is_leaf()) break;
      is_member = node.kind == Kind::kObject;
      out.put(is_member ? '{' : '[');
      open_.push_back(id);
    }
    const Node& leaf = tree_[id];
    if (leaf.kind == Kind::kGap) {
      for (uint32_t i = 0; i < leaf.size; ++i) out.put("null,");
    } else {
      uint8_t* const to = tree_.copy_leaf(out.room(size_t{leaf.size} + 3), leaf);
      *to = ',';
      out.end_at(to + 1);
    }
    while (tree_[id].next == kNoNode) {
      --out.size;
      if (open_.empty()) return true;
      id = open_.back();
      open_.pop_back();
      out.put(tree_[id].kind == Kind::kObject ? '}' : ']');
      out.put(',');
    }
    is_member = tree_[open_.back()].kind == Kind::kObject;
  }
}

void Reshaper::explain(Output& out) {
  scanner_.restart(0);
  const bool is_valid = tree_.read(scanner_, true);  // unless another thread has written to it
  out.put('[');
  for (const uint32_t at : {refusal.at, refusal.other_at}) {
    if (is_valid) {
      tree_.write_path(at, out);
    } else {
      out.put("[]");
    }
    out.put(',');
  }
  out.put(refusal.key.empty() ? std::string_view("\"\"") : refusal.key);
  out.put(']');
}

}  // namespace jsonlane::reshape
