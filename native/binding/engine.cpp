#include "binding/engine.h"

namespace jsonlane {

Engine::Engine(Napi::ArrayBuffer memory, Napi::Function gather, size_t longest)
    : registers(static_cast<SharedMemory*>(memory.Data())->registers),
      shared(static_cast<SharedMemory*>(memory.Data())->tape),
      tape(shared),
      longest_string(longest),
      gather_(Napi::Weak(gather)) {}

const Kernel& Engine::kernel() const {
  static const std::span<const KernelChoice> choices = kernel_choices();
  const Kernel* const chosen = registers.kernel < choices.size() ? choices[registers.kernel].kernel : nullptr;
  if (chosen == nullptr) throw Napi::Error::New(gather_.Env(), "jsonlane: this kernel cannot run here");
  return *chosen;
}

Bytes Engine::text(Napi::Env env, napi_value argument) {
  if (registers.input == InputKind::kBytes || registers.input == InputKind::kKeptString) return bytes_of(env, argument);
  if (registers.input == InputKind::kString) encode(env, argument, true);
  return {encoded_.reserve(1), encoded_size_};
}

// Node-API's own UTF-8 is slow, and turns lone surrogates into U+FFFD.
void Engine::encode(Napi::Env env, napi_value piece, bool is_first) {
  constexpr size_t kLongestPiece = size_t{1} << 15;
  char16_t* const copy = units.reserve(kLongestPiece + 1);
  size_t count = 0;
  check(env, napi_get_value_string_utf16(env, piece, copy, kLongestPiece + 1, &count));
  if (is_first) encoded_size_ = 0;
  uint8_t* const out = encoded_.reserve(encoded_size_ + 3 * count + kOutputSlack) + encoded_size_;
  encoded_size_ += kernel().encode(copy, count, out);
  registers.input = InputKind::kEncoded;
}

void Engine::start_scanner(Bytes text) {
  scanner.supply(text.data(), text.size(), true);
  scanner.size = std::min<size_t>(registers.end, text.size());
  scanner.start(kernel().index, scan_options_of(registers), std::min<size_t>(registers.start, scanner.size));
  ranges = {};
  if ((registers.flags & kInRanges) == 0) return;
  ranges = Ranges({bounds_.data(), bound_count_});
  scanner.status = Status::kDone;
}

void Engine::set_ranges(std::span<const uint32_t> bounds) {
  bound_count_ = 0;
  std::copy(bounds.begin(), bounds.end(), bounds_.reserve(bounds.size()));
  bound_count_ = bounds.size() / 2 * 2;
}

void Engine::trim() {
  settle();
  encoded_size_ = 0;
  encoded_.trim();
  bound_count_ = 0;
  bounds_.trim();
  nodes.count = 0;
  nodes.words.trim();
  units.trim();
  output.trim();
  scanner.key_rules.reset(false, false);
}

napi_value Engine::make_array(Napi::Env env, std::span<const napi_value> values) const {
  napi_value array = nullptr;
  check(env, napi_call_function(env, env.Undefined(), gather_.Value(), values.size(), values.data(), &array));
  return array;
}

}  // namespace jsonlane
