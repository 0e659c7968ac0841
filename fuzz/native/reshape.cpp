// Reshaping refuses what validation refuses, writes only valid JSON, and can unflatten whatever it flattens.
#include <optional>

#include "core/reshape/reshaper.h"
#include "trial.h"

namespace jsonlane::fuzz {
namespace {

using namespace reshape;
using Text = std::vector<uint8_t>;

bool is_valid(const Kernel& kernel, Bytes text, const ScanOptions& options) {
  static Scanner scanner;
  scanner.supply(text.data(), text.size(), true);
  scanner.start(kernel.index, options, 0);
  while (scanner.running()) kernel.validate_window(scanner);
  return scanner.status == Status::kDone;
}

std::optional<Text> reshaped(const Trial& trial, const Kernel& kernel, Bytes input, const Plan& plan) {
  static Reshaper reshaper;
  const ScanOptions options = {.max_depth = 1024, .check_utf8 = true};
  const Bytes text = trial.fenced(input);
  Output out;
  reshaper.configure(plan);
  const bool is_done = reshaper.run(text, kernel.index, options, nullptr, out);
  const bool is_malformed = reshaper.refusal.objection == Objection::kSyntax;
  require(is_malformed != is_valid(kernel, text, options), "reshaping finds a fault where validation does");
  if (is_malformed) return {};
  if (!is_done) reshaper.explain(out);
  const Bytes written = {out.data(), out.size};
  require(is_valid(kernel, written, options), "a result or an explanation is valid JSON");
  if (!is_done) return {};
  return Text(written.begin(), written.end());
}

void run(Trial& trial) {
  constexpr const char* kSeparators[] = {".", ".", "::", "→"};
  const Kernel& kernel = *kernels()[trial.choose(kernels().size())];
  Plan plan;
  plan.mode = Mode::kFlatten;
  plan.switches = kEscapeKeys;
  plan.max_array_index = 1000;
  plan.separator = kSeparators[trial.choose(std::size(kSeparators))];

  if (trial.choose(4) != 0) {
    plan.mode = static_cast<Mode>(trial.choose(3));
    plan.collisions = static_cast<Collisions>(trial.choose(3));
    plan.switches = static_cast<uint32_t>(trial.choose(256));
    plan.switches |= static_cast<uint32_t>(trial.choose(12) << 8);  // not both decimal marks
    if (trial.choose(4) == 0) plan.key_replacements = {{"a", ""}, {"b", "\".0"}};
    if (trial.choose(4) == 0) plan.value_replacements = {{"x", ""}, {"é", "\\\n"}};
    reshaped(trial, kernel, trial.text(), plan);
    return;
  }

  const std::optional<Text> flat = reshaped(trial, kernel, trial.text(), plan);
  if (!flat) return;
  plan.mode = Mode::kUnflatten;
  const std::optional<Text> nested = reshaped(trial, kernel, flat.value(), plan);
  plan.mode = Mode::kFlatten;
  require(nested && reshaped(trial, kernel, *nested, plan) == flat, "what was flattened is unflattened without loss");
}

}  // namespace
}  // namespace jsonlane::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {  // NOLINT(readability-identifier-naming)
  jsonlane::fuzz::Trial trial({data, size});
  jsonlane::fuzz::run(trial);
  return 0;
}
