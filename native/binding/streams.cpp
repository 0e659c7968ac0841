// The calls behind streams. A splitter fills one harvest, on this thread or another, while JS reads the other.
#include "binding/calls.h"
#include "binding/slots.h"
#include "core/stream/splitter.h"

namespace jsonlane::calls {
namespace {

struct Job {
  void run() {
    try {
      end = splitter.run(text, is_last, *filling);
    } catch (const std::exception&) {
      is_out_of_memory = true;
    }
  }

  Splitter splitter;
  std::unique_ptr<Harvest> filling = std::make_unique<Harvest>();
  std::unique_ptr<Harvest> ready = std::make_unique<Harvest>();
  Bytes text;
  bool is_last = false;
  PassEnd end = PassEnd::kOver;
  bool is_out_of_memory = false;
};

// What JS holds. Closing it frees the job at once, or as soon as its thread lets go; the finalizer may be long in
// coming.
using Handle = std::shared_ptr<Job>;

Handle& handle_of(const Napi::CallbackInfo& call) { return *call[0].As<Napi::External<Handle>>().Data(); }

Job& job_of(const Napi::CallbackInfo& call) {
  const Handle& handle = handle_of(call);
  if (!handle) throw Napi::Error::New(call.Env(), "jsonlane: the stream is closed");
  return *handle;
}

// The same, for a call that must not overlap a pass.
Job& idle_job_of(const Napi::CallbackInfo& call) {
  if (handle_of(call).use_count() > 1) throw Napi::Error::New(call.Env(), "jsonlane: the stream is busy");
  return job_of(call);
}

uint64_t whole(const Napi::Value& value) { return static_cast<uint64_t>(value.As<Napi::Number>().Int64Value()); }

template <class T>
napi_value number(Napi::Env env, T value) {
  return Napi::Number::New(env, static_cast<double>(value));
}

// Keeps the job and the text alive while a thread of Node's pool works on them.
class Pass : public Napi::AsyncWorker {
 public:
  Pass(const Napi::Function& done, Handle job, const Napi::Object& text)
      : AsyncWorker(done, "jsonlane"), job_(std::move(job)), text_(Napi::Persistent(text)) {}

 private:
  void Execute() override { job_->run(); }

  void OnOK() override {
    job_.reset();
    AsyncWorker::OnOK();
  }

  Handle job_;
  Napi::ObjectReference text_;
};

}  // namespace

std::vector<PathStep> path_of(Napi::Env env, const Napi::Array& steps) {
  std::vector<PathStep> path;
  for (uint32_t i = 0; i < steps.Length(); ++i) {
    const Napi::Value step = steps[i];
    if (step.IsNull()) {
      path.push_back({PathStep::Kind::kAny, 0, {}});
    } else if (step.IsNumber()) {
      path.push_back({PathStep::Kind::kIndex, whole(step), {}});
    } else {
      const Bytes name = bytes_of(env, step);
      path.push_back({PathStep::Kind::kName, 0, {name.begin(), name.end()}});
    }
  }
  return path;
}

Napi::Value open_splitter(const Napi::CallbackInfo& call) {
  auto handle = std::make_unique<Handle>(std::make_shared<Job>());
  return Napi::External<Handle>::New(call.Env(), handle.release(),
                                     [](Napi::Env /*env*/, Handle* owned) { delete owned; });
}

Napi::Value close_splitter(const Napi::CallbackInfo& call) {
  Handle& handle = handle_of(call);
  if (handle) handle->splitter.cancel();
  handle.reset();
  return call.Env().Undefined();
}

Napi::Value start_splitter(const Napi::CallbackInfo& call) {
  const Engine& engine = engine_of(call);
  Job& job = idle_job_of(call);
  RecordReader& reader = job.splitter.reader;
  reader.settings = {
      .kernel = &engine.kernel(),
      .scan = scan_options_of(engine.registers),
      .big_ints = big_ints_of(engine.registers),
      .product = static_cast<Product>(whole(call[1])),
  };
  if (reader.settings.scan.has_schema) reader.scanner.schema = engine.scanner.schema;
  job.splitter.start({
      .framing = static_cast<Framing>(whole(call[2])),
      .on_fault = static_cast<OnFault>(whole(call[3])),
      .max_bytes = whole(call[4]),
      .path = path_of(call.Env(), call[5].As<Napi::Array>()),
      .spreads_arrays = call[7].ToBoolean(),
      .indent = call[6].As<Napi::String>().Utf8Value(),
  });
  return call.Env().Undefined();
}

Napi::Value split(const Napi::CallbackInfo& call) {
  Job& job = idle_job_of(call);
  job.text = bytes_of(call.Env(), call[1]);
  job.is_last = call[2].As<Napi::Boolean>().Value();
  RecordReader::Settings& settings = job.splitter.reader.settings;
  settings.weighs_from = static_cast<size_t>(whole(call[3]));
  settings.limits = {whole(call[4]), engine_of(call).longest_string, 0, 0, settings.big_ints != BigInts::kDouble};
  if (call[5].IsFunction()) {
    (new Pass(call[5].As<Napi::Function>(), handle_of(call), call[1].As<Napi::Object>()))->Queue();  // deletes itself
  } else {
    job.run();
  }
  return call.Env().Undefined();
}

Napi::Value reap(const Napi::CallbackInfo& call) {
  const Napi::Env env = call.Env();
  Job& job = idle_job_of(call);
  if (job.is_out_of_memory) throw std::bad_alloc();
  std::swap(job.filling, job.ready);
  job.filling->clear();
  const Harvest& harvest = *job.ready;
  const Splitter& splitter = job.splitter;
  const napi_value facts[] = {
      number(env, static_cast<uint32_t>(job.end)),
      number(env, splitter.keep_from()),
      number(env, splitter.settled()),
      number(env, splitter.position().line),
      number(env, splitter.position().column),
      number(env, harvest.entries.size()),
      number(env, std::count_if(harvest.entries.begin(), harvest.entries.end(),
                                [](const Entry& entry) { return entry.kind != kGoodRecord; })),
      number(env, harvest.batches.size()),
      number(env, harvest.nodes.count),
      number(env, harvest.printed_size),
      number(env, harvest.heaviest),
  };
  return {env, engine_of(call).make_array(env, facts)};
}

Napi::Value copy_harvest(const Napi::CallbackInfo& call) {
  const Harvest& harvest = *job_of(call).ready;
  const std::span<const std::byte> parts[] = {
      std::as_bytes(std::span(harvest.entries)),
      std::as_bytes(std::span(harvest.nodes.words.data(), harvest.nodes.count)),
      std::as_bytes(std::span(harvest.printed.data(), harvest.printed_size)),
  };
  const std::span<const std::byte> part = parts[whole(call[1]) % std::size(parts)];
  const size_t from = std::min<uint64_t>(whole(call[2]), part.size());
  const std::span<uint8_t> to = items_of<uint8_t>(call.Env(), call[3]);
  const size_t size = std::min(to.size(), part.size() - from);
  if (size > 0) std::memcpy(to.data(), part.data() + from, size);
  return call.Env().Undefined();
}

Napi::Value thaw_batch(const Napi::CallbackInfo& call) {
  Engine& engine = engine_of(call);
  Harvest& harvest = *job_of(call).ready;
  const Batch batch = harvest.batches.thaw(whole(call[1]), engine.shared);
  const Bytes text = bytes_of(call.Env(), call[2]);
  const napi_value slots = make_slots(call.Env(), engine, batch, text.data() + text.size());
  engine.units.trim();
  return {call.Env(), slots};
}

Napi::Value syntax_fault(const Napi::CallbackInfo& call) {
  const Napi::Env env = call.Env();
  const SyntaxFault& found = job_of(call).ready->faults.at(whole(call[1]));
  const napi_value facts[] = {
      number(env, static_cast<uint8_t>(found.fault.problem)),
      number(env, static_cast<uint8_t>(found.fault.state)),
      number(env, found.fault.offset),
      number(env, found.position.line),
      number(env, found.position.column),
      make_string(env, {found.pointer.data(), found.pointer.size(), true}),
      number(env, found.context_end),
      Napi::Boolean::New(env, found.is_skipped),
  };
  return {env, engine_of(call).make_array(env, facts)};
}

}  // namespace jsonlane::calls
