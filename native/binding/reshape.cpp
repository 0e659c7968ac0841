// The calls behind jsonlane/reshape. A lane is one Reshaper with its output, which works on this thread or another.
#include "binding/calls.h"
#include "binding/pages.h"
#include "binding/slots.h"
#include "core/reshape/reshaper.h"

namespace jsonlane::calls {
namespace {

using namespace reshape;

// A run over records stops once it has this much output, so that small records with large results cannot pile up.
constexpr size_t kFullOutput = size_t{4} << 20;

// src/native/reshaper.ts lays these out.
struct Record {
  uint32_t start;
  uint32_t end;
  uint32_t is_trusted;  // it was a string, so it may hold lone surrogates
  uint32_t output_end;  // set here, modulo 2^32
};

struct Lane {
  // Reshapes the records from the first on, a line each, until one is refused or the output is full.
  void run(Host* host) {
    output.size = done = 0;
    ScanOptions options = scan;
    for (Record& record : records) {
      const size_t end = std::min<size_t>(record.end, text.size());
      const size_t start = std::min<size_t>(record.start, end);
      const size_t from = output.size;
      options.check_utf8 = record.is_trusted == 0 || scan.forbid_lone_surrogates;
      if (!reshaper.run(text.subspan(start, end - start), index, options, host, output)) return;
      if (!options.check_utf8) output.escape_surrogates(from);
      output.put('\n');
      record.output_end = static_cast<uint32_t>(output.size);
      ++done;
      if (output.size >= kFullOutput) return;
    }
  }

  Reshaper reshaper;
  Output output;
  Bytes text;
  std::span<Record> records;
  IndexFunction* index = nullptr;
  ScanOptions scan;
  size_t done = 0;
  bool is_out_of_memory = false;
};

// What JS holds. Closing it frees the lane at once, or as soon as its thread lets go.
using Handle = std::shared_ptr<Lane>;

Handle& handle_of(const Napi::CallbackInfo& call) { return *call[0].As<Napi::External<Handle>>().Data(); }

Lane& lane_of(const Napi::CallbackInfo& call) {
  const Handle& handle = handle_of(call);
  if (handle.use_count() != 1) throw Napi::Error::New(call.Env(), "jsonlane: the reshaper is closed or busy");
  return *handle;
}

uint32_t word(const Napi::Value& value) { return value.As<Napi::Number>().Uint32Value(); }

napi_value string_of(Napi::Env env, Engine& engine, std::string_view text) {
  const JsText decoded = engine.kernel().decode_text(begin_of(text), text.size(), end_of(text), engine.units);
  return decoded.length > engine.longest_string ? nullptr : make_string(env, decoded);
}

// The function is ours, and calls nothing of the user's or of the engine's.
class JsHost : public Host {
 public:
  JsHost(const Napi::CallbackInfo& call, const Napi::Value& function)
      : engine_(engine_of(call)), function_(function.As<Napi::Function>()) {}

  void rewrite(bool is_key, std::string_view text, std::string& result) override {
    const Napi::Env env = function_.Env();
    const Napi::HandleScope scope(env);
    const napi_value string = string_of(env, engine_, text);
    const Napi::Value changed =
        function_.Call({string != nullptr ? string : env.Null(), Napi::Boolean::New(env, is_key)});
    if (changed.IsUndefined()) {
      result = text;
      return;
    }
    const std::u16string units = changed.As<Napi::String>().Utf16Value();
    result.resize(3 * units.size() + kOutputSlack);
    result.resize(engine_.kernel().encode(units.data(), units.size(), reinterpret_cast<uint8_t*>(result.data())));
  }

 private:
  Engine& engine_;
  Napi::Function function_;
};

// Keeps the lane, the text and the records alive while a thread of Node's pool works on them.
class Run : public Napi::AsyncWorker {
 public:
  Run(const Napi::Function& done, Handle lane, const Napi::Object& text, const Napi::Object& records)
      : AsyncWorker(done, "jsonlane"),
        lane_(std::move(lane)),
        text_(Napi::Persistent(text)),
        records_(Napi::Persistent(records)) {}

 private:
  void Execute() override {
    try {
      lane_->run(nullptr);
    } catch (const std::exception&) {
      lane_->is_out_of_memory = true;
    }
  }

  void OnOK() override {
    lane_.reset();
    AsyncWorker::OnOK();
  }

  Handle lane_;
  Napi::ObjectReference text_;
  Napi::ObjectReference records_;
};

std::vector<Replacement> replacements_of(const Napi::Value& value) {
  const auto strings = value.As<Napi::Array>();
  std::vector<Replacement> replacements;
  for (uint32_t i = 0; i + 1 < strings.Length(); i += 2) {
    replacements.push_back({strings.Get(i).As<Napi::String>(), strings.Get(i + 1).As<Napi::String>()});
  }
  return replacements;
}

}  // namespace

Napi::Value open_reshaper(const Napi::CallbackInfo& call) {
  auto handle = std::make_unique<Handle>(std::make_shared<Lane>());
  return Napi::External<Handle>::New(call.Env(), handle.release(),
                                     [](Napi::Env /*env*/, Handle* owned) { delete owned; });
}

Napi::Value close_reshaper(const Napi::CallbackInfo& call) {
  handle_of(call).reset();
  return call.Env().Undefined();
}

Napi::Value plan_reshaper(const Napi::CallbackInfo& call) {
  lane_of(call).reshaper.configure({
      .mode = static_cast<Mode>(word(call[1])),
      .collisions = static_cast<Collisions>(word(call[2])),
      .switches = word(call[3]),
      .max_array_index = word(call[4]),
      .separator = call[5].As<Napi::String>(),
      .key_replacements = replacements_of(call[6]),
      .value_replacements = replacements_of(call[7]),
  });
  return call.Env().Undefined();
}

Napi::Value reshape_text(const Napi::CallbackInfo& call) {
  const Napi::Env env = call.Env();
  Engine& engine = engine_of(call);
  Lane& lane = lane_of(call);
  Bytes text = engine.text(env, call[1]);
  const size_t start = std::min<size_t>(engine.registers.start, text.size());
  text = text.subspan(start);
  JsHost host(call, call[2]);
  const ScanOptions options = scan_options_of(engine.registers);
  lane.output.size = 0;
  if (lane.reshaper.run(text, engine.kernel().index, options, &host, lane.output)) {
    if (!options.check_utf8) lane.output.escape_surrogates(0);
    return Napi::Number::New(env, static_cast<double>(lane.output.size));
  }
  const Refusal& refusal = lane.reshaper.refusal;
  if (refusal.objection != Objection::kSyntax) lane.reshaper.explain(lane.output);
  const napi_value facts[] = {
      Napi::Number::New(env, static_cast<uint32_t>(refusal.objection)),
      Napi::Number::New(env, static_cast<double>(start + refusal.at)),
      Napi::Buffer<uint8_t>::Copy(env, lane.output.room(0) - lane.output.size, lane.output.size),
  };
  return {env, engine.make_array(env, facts)};
}

Napi::Value reshape_records(const Napi::CallbackInfo& call) {
  const Engine& engine = engine_of(call);
  Lane& lane = lane_of(call);
  const std::span<uint32_t> words = items_of<uint32_t>(call.Env(), call[2]);
  lane.text = bytes_of(call.Env(), call[1]);
  lane.records = {reinterpret_cast<Record*>(words.data()), words.size_bytes() / sizeof(Record)};
  lane.index = engine.kernel().index;
  lane.scan = scan_options_of(engine.registers);
  lane.is_out_of_memory = false;
  if (call[4].IsFunction()) {
    // It deletes itself.
    (new Run(call[4].As<Napi::Function>(), handle_of(call), call[1].As<Napi::Object>(), call[2].As<Napi::Object>()))
        ->Queue();
  } else {
    JsHost host(call, call[3]);
    lane.run(&host);
  }
  return call.Env().Undefined();
}

Napi::Value reap_reshaper(const Napi::CallbackInfo& call) {
  const Napi::Env env = call.Env();
  const Lane& lane = lane_of(call);
  if (lane.is_out_of_memory) throw std::bad_alloc();
  const napi_value facts[] = {
      Napi::Number::New(env, static_cast<double>(lane.done)),
      Napi::Number::New(env, static_cast<double>(lane.output.size)),
      Napi::Number::New(env, static_cast<uint32_t>(lane.reshaper.refusal.objection)),
  };
  return {env, engine_of(call).make_array(env, facts)};
}

Napi::Value take_reshaped(const Napi::CallbackInfo& call) {
  const Output& output = lane_of(call).output;
  if (call[1].IsUndefined()) {
    const napi_value string = string_of(call.Env(), engine_of(call), output.from(0));
    engine_of(call).units.trim();
    return string == nullptr ? call.Env().Undefined() : Napi::Value(call.Env(), string);
  }
  const std::span<uint8_t> to = items_of<uint8_t>(call.Env(), call[1]);
  const size_t size = std::min(to.size(), output.size);
  populate(to.data(), size);
  std::copy_n(output.data(), size, to.data());
  return call.Env().Undefined();
}

}  // namespace jsonlane::calls
