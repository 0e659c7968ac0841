// The state behind one loaded copy of the JS: each worker has its own, as has each module registry of a test runner.
// No user code runs while it is in use.
#pragma once

#include <napi.h>

#include <memory>
#include <span>

#include "binding/registers.h"
#include "kernels/kernel.h"

namespace jsonlane {

using Bytes = std::span<const uint8_t>;

// The bytes of a Uint8Array, valid until JS runs again.
Bytes bytes_of(Napi::Env env, napi_value array);

// Throws the Node-API error behind a status that is not napi_ok.
inline void check(napi_env env, napi_status status) {
  if (JSONLANE_UNLIKELY(status != napi_ok)) throw Napi::Error::New(env);
}

class Engine {
 public:
  // `memory` has the size of a SharedMemory. The caller keeps it and `gather` alive.
  Engine(Napi::ArrayBuffer memory, Napi::Function gather);

  // The kernel that the registers name.
  const Kernel& kernel() const;

  // The text that the registers and a call's first argument stand for, valid until JS runs again.
  Bytes text(Napi::Env env, napi_value argument);

  // Sets the scanner to read that text from its start, with the options in the registers.
  void start_scanner(Bytes text);

  // Adds a piece to the encoded string, or starts it anew.
  void encode(Napi::Env env, napi_value piece, bool is_first);

  // Gives back what a large job made the scratch buffers grow to.
  void trim();

  // Makes a JS array of the values, by calling `(...values) => values`: far quicker than setting each element.
  napi_value make_array(Napi::Env env, std::span<const napi_value> values) const;

  Registers& registers;
  ValueTape tape;
  Scanner scanner;
  Buffer<char16_t> units;
  Buffer<uint8_t> output;

  // See slots.cpp.
  Buffer<napi_value> handles;
  Buffer<uint8_t> narrow_block;
  Buffer<char16_t> wide_block;

 private:
  Napi::FunctionReference gather_;
  Buffer<uint8_t> encoded_;
  size_t encoded_size_ = 0;
};

inline Engine& engine_of(const Napi::CallbackInfo& call) { return *static_cast<Engine*>(call.Data()); }

}  // namespace jsonlane
