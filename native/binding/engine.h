// The state behind one loaded copy of the JS: each worker has its own, as has each module registry of a test runner.
// No user code runs while it is in use.
#pragma once

#include <napi.h>

#include <memory>
#include <span>

#include "binding/registers.h"
#include "core/read_ahead.h"
#include "kernels/kernel.h"

namespace jsonlane {

using Bytes = std::span<const uint8_t>;

// Throws the Node-API error behind a status that is not napi_ok.
inline void check(napi_env env, napi_status status) {
  if (JSONLANE_UNLIKELY(status != napi_ok)) throw Napi::Error::New(env);
}

// The items of a typed array of T, valid until JS runs again.
template <class T>
std::span<T> items_of(Napi::Env env, napi_value array) {
  size_t count = 0;
  void* data = nullptr;
  check(env, napi_get_typedarray_info(env, array, nullptr, &count, &data, nullptr, nullptr));
  // An empty or detached view may have no address.
  static T nothing{};
  return data == nullptr ? std::span<T>(&nothing, 0) : std::span<T>(static_cast<T*>(data), count);
}

inline Bytes bytes_of(Napi::Env env, napi_value array) { return items_of<uint8_t>(env, array); }

class Engine {
 public:
  // `memory` has the size of a SharedMemory. The caller keeps it and `gather` alive.
  Engine(Napi::ArrayBuffer memory, Napi::Function gather, size_t longest);

  // The kernel that the registers name.
  const Kernel& kernel() const;

  // The text that the registers and a call's first argument stand for, valid until JS runs again.
  Bytes text(Napi::Env env, napi_value argument);

  // Sets the scanner to read that text from its start, with the options in the registers.
  void start_scanner(Bytes text);

  void set_ranges(std::span<const uint32_t> bounds);

  // Adds a piece to the encoded string, or starts it anew.
  void encode(Napi::Env env, napi_value piece, bool is_first);

  // Ends any reading ahead, which an exception in JS can leave running.
  void settle() {
    if (text_in_use.IsEmpty() && !read_ahead.is_started()) return;
    read_ahead.stop();
    text_in_use.Reset();
  }

  // Gives back what a large job made the scratch buffers grow to.
  void trim();

  // Makes a JS array of the values, by calling `(...values) => values`: far quicker than setting each element.
  napi_value make_array(Napi::Env env, std::span<const napi_value> values) const;

  Registers& registers;
  TapeMemory& shared;
  ValueTape tape;
  const size_t longest_string;
  Scanner scanner;
  Ranges ranges;
  NodeTape nodes;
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
  Buffer<uint32_t> bounds_;
  size_t bound_count_ = 0;

 public:
  // These come last, so that the second thread ends before what it reads goes.
  Napi::Reference<Napi::Value> text_in_use;
  ReadAhead read_ahead{scanner, tape};
};

inline Engine& engine_of(const Napi::CallbackInfo& call) { return *static_cast<Engine*>(call.Data()); }

}  // namespace jsonlane
