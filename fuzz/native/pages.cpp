// An addon for the tests: `between(size)` gives an ArrayBuffer of whole pages, with an unreadable one on each side.
#include <napi.h>

#include "fence.h"

namespace {

using jsonlane::fuzz::Fence;

Napi::Value between(const Napi::CallbackInfo& call) {
  auto* const fence = new Fence(call[0].As<Napi::Number>().Uint32Value());
  const auto release = [](Napi::Env /*env*/, void* /*data*/, Fence* owned) { delete owned; };
  return Napi::ArrayBuffer::New(call.Env(), fence->room().data(), fence->room().size(), release, fence);
}

Napi::Object start(Napi::Env env, Napi::Object exports) {
  exports.Set("between", Napi::Function::New(env, between));
  return exports;
}

}  // namespace

NODE_API_MODULE(pages, start)
