// The calls behind `parse`.
#include "binding/calls.h"
#include "binding/slots.h"
#include "core/sinks/scale.h"
#include "core/sinks/source_sinks.h"

namespace jsonlane::calls {
namespace {

using WindowReader = void(Scanner&, ValueTape&);

WindowReader* window_reader(const Engine& engine) {
  switch (engine.registers.reading) {
    case Reading::kNumberTexts:
      return read_number_texts;
    case Reading::kGivenNumbers:
      return read_with_given_numbers;
    case Reading::kSources:
      return read_sources;
    default:
      return engine.kernel().read_values;
  }
}

Napi::Value read_batch(Napi::Env env, Engine& engine) {
  Scanner& scanner = engine.scanner;
  ValueTape& tape = engine.tape;
  Registers& registers = engine.registers;
  WindowReader* const read = window_reader(engine);
  const size_t stop = scanner.cursor + kBatchBytes;

  tape.begin_batch();
  while (scanner.running() && !tape.is_full() && scanner.cursor < stop) read(scanner, tape);

  if (scanner.status == Status::kFailed) {
    // Nothing will be built, but JS still has to learn the layouts that this batch defined.
    registers.outcome = Outcome::kFault;
    if (tape.command_words == 0) tape.slot_count = kFirstSlot;
  } else if (scanner.status == Status::kDone && tape.is_one_value() && registers.reading != Reading::kNumberTexts) {
    registers.outcome = Outcome::kOneValue;
    registers.result = tape.pending[0];
  } else {
    tape.spill();
    registers.outcome = scanner.running() ? Outcome::kMore : Outcome::kLastBatch;
  }
  registers.command_words = static_cast<uint32_t>(tape.command_words);
  return {env, make_slots(env, engine, scanner.text + scanner.size)};
}

}  // namespace

Napi::Value first_batch(const Napi::CallbackInfo& call) {
  Engine& engine = engine_of(call);
  engine.start_scanner(engine.text(call.Env(), call[0]));
  const uint32_t flags = engine.registers.flags;
  engine.tape.big_ints = (flags & kUnsafeAsBigInt) != 0   ? BigInts::kBigInt
                         : (flags & kUnsafeAsString) != 0 ? BigInts::kString
                                                          : BigInts::kDouble;
  return read_batch(call.Env(), engine);
}

Napi::Value next_batch(const Napi::CallbackInfo& call) {
  Engine& engine = engine_of(call);
  const Bytes text = engine.text(call.Env(), call[0]);
  if (text.size() < engine.scanner.size) throw Napi::TypeError::New(call.Env(), "The input shrank while it was read");
  engine.scanner.supply(text.data(), engine.scanner.size, true);
  return read_batch(call.Env(), engine);
}

Napi::Value weigh(const Napi::CallbackInfo& call) {
  Engine& engine = engine_of(call);
  const auto scale = std::make_unique<Scale>(Limits{
      .heap_bytes = static_cast<uint64_t>(call[1].As<Napi::Number>().Int64Value()),
      .string_length = static_cast<size_t>(call[2].As<Napi::Number>().Int64Value()),
  });
  engine.start_scanner(engine.text(call.Env(), call[0]));
  while (engine.scanner.running()) weigh_window(engine.scanner, *scale);
  return Napi::Boolean::New(call.Env(), engine.scanner.status == Status::kDone);
}

}  // namespace jsonlane::calls
