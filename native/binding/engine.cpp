#include "binding/engine.h"

namespace jsonlane {

Bytes bytes_of(Napi::Env env, napi_value array) {
  napi_typedarray_type type{};
  size_t size = 0;
  void* data = nullptr;
  check(env, napi_get_typedarray_info(env, array, &type, &size, &data, nullptr, nullptr));
  // An empty or detached view may have no address.
  static constexpr uint8_t kNothing = 0;
  return data == nullptr ? Bytes(&kNothing, 0) : Bytes(static_cast<const uint8_t*>(data), size);
}

Engine::Engine(Napi::ArrayBuffer memory, Napi::Function gather)
    : registers(static_cast<SharedMemory*>(memory.Data())->registers),
      tape(static_cast<SharedMemory*>(memory.Data())->tape),
      gather_(Napi::Weak(gather)) {}

const Kernel& Engine::kernel() const {
  static const std::span<const KernelChoice> choices = kernel_choices();
  const Kernel* const chosen = registers.kernel < choices.size() ? choices[registers.kernel].kernel : nullptr;
  if (chosen == nullptr) throw Napi::Error::New(gather_.Env(), "jsonlane: this kernel cannot run here");
  return *chosen;
}

Bytes Engine::text(Napi::Env env, napi_value argument) {
  if (registers.input == InputKind::kBytes) return bytes_of(env, argument);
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
  const uint32_t flags = registers.flags;
  const ScanOptions options = {
      .max_depth = registers.max_depth,
      .check_utf8 = registers.input == InputKind::kBytes || (flags & kStrict) != 0,
      .forbid_lone_surrogates = (flags & kStrict) != 0,
      .forbid_duplicate_keys = (flags & kForbidDuplicateKeys) != 0,
      .forbid_prototype_keys = (flags & kForbidPrototypeKeys) != 0,
      .forbid_unsafe_integers = (flags & kForbidUnsafeIntegers) != 0,
  };
  scanner.start(kernel().index, options, std::min<size_t>(registers.start, text.size()));
  scanner.supply(text.data(), text.size(), true);
}

void Engine::trim() {
  encoded_size_ = 0;
  encoded_.trim();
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
