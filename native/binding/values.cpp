// The calls behind `parse`.
#include "binding/calls.h"
#include "binding/slots.h"
#include "core/sinks/scale.h"
#include "core/sinks/source_sinks.h"

namespace jsonlane::calls {
namespace {

WindowReader* window_reader(const Engine& engine) {
  switch (engine.registers.reading) {
    case Reading::kNumberTexts:
      return read_number_texts;
    case Reading::kGivenNumbers:
      return read_with_given_numbers;
    case Reading::kSources:
      return read_sources;
    default:
      return engine.scanner.options.has_schema ? engine.kernel().read_typed_values : engine.kernel().read_values;
  }
}

Ending read_here(Engine& engine) {
  if ((engine.registers.flags & kInRanges) != 0) {
    const bool has_more = fill_batch(engine.scanner, engine.tape, window_reader(engine), engine.ranges);
    return {has_more ? Outcome::kMore : Outcome::kLastBatch, 0};
  }
  const Ending ending = fill_batch(engine.scanner, engine.tape, window_reader(engine), kBatchBytes);
  if (ending.outcome != Outcome::kOneValue || engine.registers.reading != Reading::kNumberTexts) return ending;
  engine.tape.spill();
  return {Outcome::kLastBatch, 0};
}

Napi::Value read_batch(Napi::Env env, Engine& engine, Bytes text) {
  Ending ending{};
  Batch batch{};
  if (engine.read_ahead.is_started()) {
    batch = engine.read_ahead.next(ending);
    if (ending.outcome != Outcome::kMore) engine.settle();
  } else {
    ending = read_here(engine);
    batch = engine.tape.batch();
  }
  engine.registers.outcome = ending.outcome;
  engine.registers.result = ending.value;
  return {env, make_slots(env, engine, batch, text.data() + text.size())};
}

}  // namespace

Napi::Value first_batch(const Napi::CallbackInfo& call) {
  Engine& engine = engine_of(call);
  const Bytes text = engine.text(call.Env(), call[0]);
  engine.start_scanner(text);
  engine.tape.reset();
  engine.tape.big_ints = big_ints_of(engine.registers);
  if ((engine.registers.flags & kReadAhead) != 0 && engine.read_ahead.takes_turn()) {
    if (call[0].IsObject()) engine.text_in_use = Napi::Persistent(call[0]);
    engine.read_ahead.start(window_reader(engine));
  }
  return read_batch(call.Env(), engine, text);
}

Napi::Value next_batch(const Napi::CallbackInfo& call) {
  Engine& engine = engine_of(call);
  const Bytes text = engine.text(call.Env(), call[0]);
  if (text.size() < engine.scanner.reach) throw Napi::TypeError::New(call.Env(), "The input shrank while it was read");
  if (!engine.read_ahead.is_started()) engine.scanner.text = text.data();
  return read_batch(call.Env(), engine, text);
}

Napi::Value weigh(const Napi::CallbackInfo& call) {
  Engine& engine = engine_of(call);
  Scanner& scanner = engine.scanner;
  const auto scale = std::make_unique<Scale>(Limits{
      .heap_bytes = static_cast<uint64_t>(call[1].As<Napi::Number>().Int64Value()),
      .string_length = engine.longest_string,
      .source_bytes = call[2].As<Napi::Number>().Uint32Value(),
      .number_bytes = call[3].As<Napi::Number>().Uint32Value(),
      .keeps_big_ints = big_ints_of(engine.registers) != BigInts::kDouble,
  });
  engine.start_scanner(engine.text(call.Env(), call[0]));
  for (;; engine.ranges.start_next(scanner)) {
    while (scanner.running()) weigh_window(scanner, *scale);
    if (scanner.status == Status::kFailed || !engine.ranges.has_next()) break;
  }
  return Napi::Number::New(call.Env(), scanner.status == Status::kDone ? static_cast<double>(scale->weight()) : -1);
}

Napi::Value set_schema(const Napi::CallbackInfo& call) {
  engine_of(call).scanner.schema.load(items_of<uint32_t>(call.Env(), call[0]));
  return call.Env().Undefined();
}

Napi::Value set_ranges(const Napi::CallbackInfo& call) {
  engine_of(call).set_ranges(items_of<uint32_t>(call.Env(), call[0]));
  return call.Env().Undefined();
}

}  // namespace jsonlane::calls
