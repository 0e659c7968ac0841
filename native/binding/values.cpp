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

Outcome read_document(Engine& engine) {
  const Scanner& scanner = engine.scanner;
  ValueTape& tape = engine.tape;
  fill_batch(engine.scanner, tape, window_reader(engine));
  if (scanner.status == Status::kFailed) {
    // Nothing will be built, but JS still has to learn the layouts that this batch defined.
    tape.keep_only_layouts();
    return Outcome::kFault;
  }
  if (scanner.status == Status::kDone && engine.registers.reading != Reading::kNumberTexts) {
    engine.registers.result = tape.pending[0];
    return Outcome::kOneValue;
  }
  tape.spill();
  return scanner.running() ? Outcome::kMore : Outcome::kLastBatch;
}

Napi::Value read_batch(Napi::Env env, Engine& engine) {
  Registers& registers = engine.registers;
  ValueTape& tape = engine.tape;
  if ((registers.flags & kInRanges) != 0) {
    const bool has_more = fill_batch(engine.scanner, tape, window_reader(engine), engine.ranges);
    registers.outcome = has_more ? Outcome::kMore : Outcome::kLastBatch;
  } else {
    registers.outcome = read_document(engine);
  }
  return {env, hand_over_tape(env, engine)};
}

}  // namespace

Napi::Value first_batch(const Napi::CallbackInfo& call) {
  Engine& engine = engine_of(call);
  engine.start_scanner(engine.text(call.Env(), call[0]));
  engine.tape.reset();
  engine.tape.big_ints = big_ints_of(engine.registers);
  return read_batch(call.Env(), engine);
}

Napi::Value next_batch(const Napi::CallbackInfo& call) {
  Engine& engine = engine_of(call);
  const Bytes text = engine.text(call.Env(), call[0]);
  if (text.size() < engine.scanner.reach) throw Napi::TypeError::New(call.Env(), "The input shrank while it was read");
  engine.scanner.text = text.data();
  return read_batch(call.Env(), engine);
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
