// The calls behind stores. src/native/store.ts makes them.
#include "binding/calls.h"
#include "binding/engine.h"
#include "core/hash.h"
#include "core/store/crc.h"
#include "core/store/file_lock.h"
#include "core/store/keys.h"
#include "core/store/lines.h"

namespace jsonlane::calls {
namespace {

using store::FileLock;

// In words of `starts`, which has two for each node.
constexpr size_t kLookAhead = 8;

uint64_t seed_of(const Napi::Value& value) {
  bool is_lossless = false;
  return value.As<Napi::BigInt>().Uint64Value(&is_lossless);
}

}  // namespace

Napi::Value write_lines(const Napi::CallbackInfo& call) {
  const Napi::Env env = call.Env();
  const Kernel& kernel = engine_of(call).kernel();
  const Bytes text = bytes_of(env, call[0]);
  const std::span<const uint32_t> bounds = items_of<uint32_t>(env, call[1]);
  const bool may_have_surrogates = call[2].As<Napi::Boolean>().Value();
  const std::span<uint8_t> out = items_of<uint8_t>(env, call[3]);
  const std::span<uint32_t> ends = items_of<uint32_t>(env, call[4]);
  size_t size = 0;
  for (size_t i = 0; i < ends.size(); ++i) {
    const Bytes record = text.subspan(bounds[2 * i], bounds[2 * i + 1] - bounds[2 * i]);
    if (out.size() - size < store::most_line_bytes(record.size(), may_have_surrogates)) throw std::bad_alloc();
    size += store::write_line(kernel, record, may_have_surrogates, out.data() + size);
    ends[i] = static_cast<uint32_t>(size);
  }
  return env.Undefined();
}

Napi::Value hash_keys(const Napi::CallbackInfo& call) {
  const Napi::Env env = call.Env();
  std::vector<PathStep> path = path_of(env, call[3].As<Napi::Array>());
  const Bytes text = bytes_of(env, call[0]);
  const NodeView view{text.data(), text.data() + text.size(), items_of<uint32_t>(env, call[1]).data()};
  const std::span<const uint32_t> starts = items_of<uint32_t>(env, call[2]);
  store::KeyHasher hasher(view, std::move(path), seed_of(call[4]));
  std::vector<uint32_t> hashes;
  std::vector<uint32_t> found;
  for (size_t i = 0; i < starts.size(); hashes.clear()) {
    const uint32_t record = starts[i + 1];
    // Another core wrote the text, and a key's way through a record touches few of its cache lines.
    if (i + 2 * kLookAhead < starts.size()) prefetch(view.words + starts[i + 2 * kLookAhead], 0);
    if (i + kLookAhead < starts.size()) {
      const uint8_t* const ahead = view.start(starts[i + kLookAhead]);
      prefetch(ahead, 0);
      prefetch(ahead, 64);
    }
    for (; i < starts.size() && starts[i + 1] == record; i += 2) hasher.add_keys(starts[i], hashes);
    std::sort(hashes.begin(), hashes.end());
    hashes.erase(std::unique(hashes.begin(), hashes.end()), hashes.end());
    for (const uint32_t hash : hashes) {
      found.push_back(hash);
      found.push_back(record);
    }
  }
  Napi::Uint32Array result = Napi::Uint32Array::New(env, found.size());
  std::copy(found.begin(), found.end(), result.Data());
  return result;
}

Napi::Value checksum(const Napi::CallbackInfo& call) {
  const std::span<const uint32_t> words = items_of<uint32_t>(call.Env(), call[0]);
  const uint64_t hash = hash_bytes(words.data(), words.size_bytes(), seed_of(call[1]));
  return Napi::Number::New(call.Env(), static_cast<uint32_t>(hash >> 32));
}

Napi::Value crc32(const Napi::CallbackInfo& call) {
  const Napi::Env env = call.Env();
  const auto crc =
      store::crc32(engine_of(call).kernel(), bytes_of(env, call[0]), call[1].As<Napi::Number>().Uint32Value());
  return crc ? Napi::Number::New(env, *crc) : env.Undefined();
}

Napi::Value lock_file(const Napi::CallbackInfo& call) {
  auto lock = std::make_unique<FileLock>();
  const int error = lock->acquire(call[0].As<Napi::String>().Utf8Value());
  if (error != 0) return Napi::Number::New(call.Env(), error);
  return Napi::External<FileLock>::New(call.Env(), lock.release(),
                                       [](Napi::Env /*env*/, FileLock* owned) { delete owned; });
}

Napi::Value unlock_file(const Napi::CallbackInfo& call) {
  call[0].As<Napi::External<FileLock>>().Data()->release();
  return call.Env().Undefined();
}

}  // namespace jsonlane::calls
