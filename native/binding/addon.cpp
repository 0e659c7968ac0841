// The addon's entry point: it makes engines, and the calls on them.
#include <cstddef>

#include "binding/calls.h"
#include "binding/engine.h"

namespace jsonlane {
namespace {

using Call = Napi::Value(const Napi::CallbackInfo&);

// No C++ exception may reach Node. node-addon-api turns Napi::Error into a JS one; the rest are failed allocations.
template <Call* kCall>
Napi::Value guarded(const Napi::CallbackInfo& call) {
  try {
    if (kCall != calls::next_batch && call.Data() != nullptr) engine_of(call).settle();
    return kCall(call);
  } catch (const Napi::Error&) {
    throw;
  } catch (const std::exception&) {
    if (call.Data() != nullptr) engine_of(call).trim();
    const Napi::RangeError error = Napi::RangeError::New(call.Env(), "jsonlane ran out of memory outside the JS heap");
    error.Value().Set("code", "JSONLANE_OUT_OF_MEMORY");
    throw Napi::Error(call.Env(), error.Value());
  }
}

Napi::Value encode(const Napi::CallbackInfo& call) {
  engine_of(call).encode(call.Env(), call[0], call[1].As<Napi::Boolean>().Value());
  return call.Env().Undefined();
}

Napi::Value trim(const Napi::CallbackInfo& call) {
  engine_of(call).trim();
  return call.Env().Undefined();
}

Napi::Value forget_layouts(const Napi::CallbackInfo& call) {
  ValueTape& tape = engine_of(call).tape;
  tape.layouts = LayoutTree();
  tape.reset();
  return call.Env().Undefined();
}

Napi::Value list_kernels(const Napi::CallbackInfo& call) {
  const Napi::Env env = call.Env();
  std::vector<napi_value> rows;
  for (const KernelChoice& choice : kernel_choices()) {
    const napi_value row[] = {Napi::String::New(env, choice.name), Napi::String::New(env, choice.description),
                              Napi::Boolean::New(env, choice.kernel != nullptr)};
    rows.push_back(engine_of(call).make_array(env, row));
  }
  return {env, engine_of(call).make_array(env, rows)};
}

template <Call* kCall>
Napi::PropertyDescriptor method(Napi::Env env, Engine* engine, const char* name) {
  return Napi::PropertyDescriptor::Value(name, Napi::Function::New<guarded<kCall>>(env, name, engine));
}

Napi::PropertyDescriptor place(Napi::Env env, const char* name, size_t offset) {
  return Napi::PropertyDescriptor::Value(name, Napi::Number::New(env, static_cast<double>(offset)));
}

// The object owns the engine, and holds the two JS values that the engine refers to weakly.
Napi::Value create_engine(const Napi::CallbackInfo& call) {
  const Napi::Env env = call.Env();
  const auto memory = Napi::ArrayBuffer::New(env, sizeof(SharedMemory));
  auto* const engine = new Engine(memory, call[0].As<Napi::Function>(), call[1].As<Napi::Number>().Uint32Value());
  Napi::Object object = Napi::Object::New(env);
  object.AddFinalizer([](Napi::Env /*env*/, Engine* owned) { delete owned; }, engine);
  constexpr size_t kTape = offsetof(SharedMemory, tape);
  object.DefineProperties({
      Napi::PropertyDescriptor::Value("memory", memory),
      Napi::PropertyDescriptor::Value("gather", call[0]),
      place(env, "doublesAt", kTape + offsetof(TapeMemory, doubles)),
      place(env, "wordsAt", kTape + offsetof(TapeMemory, words)),
      place(env, "notesAt", kTape + offsetof(TapeMemory, notes)),
      method<list_kernels>(env, engine, "listKernels"),
      method<encode>(env, engine, "encode"),
      method<trim>(env, engine, "trim"),
      method<forget_layouts>(env, engine, "forgetLayouts"),
      method<calls::first_batch>(env, engine, "firstBatch"),
      method<calls::next_batch>(env, engine, "nextBatch"),
      method<calls::weigh>(env, engine, "weigh"),
      method<calls::set_schema>(env, engine, "setSchema"),
      method<calls::set_ranges>(env, engine, "setRanges"),
      method<calls::index_nodes>(env, engine, "indexNodes"),
      method<calls::copy_nodes>(env, engine, "copyNodes"),
      method<calls::decode>(env, engine, "decode"),
      method<calls::gather_numbers>(env, engine, "gatherNumbers"),
      method<calls::write_lines>(env, engine, "writeLines"),
      method<calls::hash_keys>(env, engine, "hashKeys"),
      method<calls::checksum>(env, engine, "checksum"),
      method<calls::crc32>(env, engine, "crc32"),
      method<calls::lock_file>(env, engine, "lockFile"),
      method<calls::unlock_file>(env, engine, "unlockFile"),
      method<calls::open_splitter>(env, engine, "openSplitter"),
      method<calls::close_splitter>(env, engine, "closeSplitter"),
      method<calls::start_splitter>(env, engine, "startSplitter"),
      method<calls::split>(env, engine, "split"),
      method<calls::reap>(env, engine, "reap"),
      method<calls::copy_harvest>(env, engine, "copyHarvest"),
      method<calls::thaw_batch>(env, engine, "thawBatch"),
      method<calls::syntax_fault>(env, engine, "syntaxFault"),
      method<calls::open_reshaper>(env, engine, "openReshaper"),
      method<calls::close_reshaper>(env, engine, "closeReshaper"),
      method<calls::plan_reshaper>(env, engine, "planReshaper"),
      method<calls::reshape_text>(env, engine, "reshapeText"),
      method<calls::reshape_records>(env, engine, "reshapeRecords"),
      method<calls::reap_reshaper>(env, engine, "reapReshaper"),
      method<calls::take_reshaped>(env, engine, "takeReshaped"),
      method<calls::open_shredder>(env, engine, "openShredder"),
      method<calls::close_shredder>(env, engine, "closeShredder"),
      method<calls::shred>(env, engine, "shred"),
      method<calls::list_chunks>(env, engine, "listChunks"),
      method<calls::take_chunk>(env, engine, "takeChunk"),
      method<calls::outline>(env, engine, "outline"),
      method<calls::render_csv>(env, engine, "renderCsv"),
      method<calls::render_json>(env, engine, "renderJson"),
      method<calls::read_vectors>(env, engine, "readVectors"),
      method<calls::validate>(env, engine, "validate"),
      method<calls::minify>(env, engine, "minify"),
      method<calls::prettify>(env, engine, "prettify"),
      method<calls::scan_events>(env, engine, "scanEvents"),
      method<calls::advance_position>(env, engine, "advancePosition"),
      method<calls::find_invalid_utf8>(env, engine, "findInvalidUtf8"),
      method<calls::explain>(env, engine, "explain"),
  });
  return object;
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  exports.DefineProperty(
      Napi::PropertyDescriptor::Value("createEngine", Napi::Function::New<guarded<create_engine>>(env)));
  return exports;
}

}  // namespace
}  // namespace jsonlane

using jsonlane::initialize;
NODE_API_MODULE(jsonlane, initialize)
