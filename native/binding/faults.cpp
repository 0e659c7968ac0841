// Gathers what an error message needs. None of this is tracked while parsing: the text is read again instead.
#include "binding/calls.h"
#include "binding/slots.h"
#include "core/position.h"
#include "core/sinks/trail.h"

namespace jsonlane::calls {

Napi::Value explain(const Napi::CallbackInfo& call) {
  constexpr size_t kContext = 256;
  const Napi::Env env = call.Env();
  Engine& engine = engine_of(call);
  Scanner& scanner = engine.scanner;
  Fault fault = scanner.fault;
  if (call[1].IsNumber()) fault = {.offset = call[1].As<Napi::Number>().Uint32Value()};
  const Bytes text = engine.text(env, call[0]);
  const size_t offset = std::min(fault.offset, text.size());
  const size_t mark = std::min<size_t>(engine.registers.mark, offset);
  const size_t start = std::min<size_t>(engine.registers.start, offset);

  Trail trail;
  scanner.start(engine.kernel().index, {.max_depth = SIZE_MAX, .check_utf8 = false}, start);
  scanner.supply(text.data(), std::clamp(fault.read_to, start, text.size()), false);
  while (scanner.running()) follow_window(scanner, trail);
  const std::u16string pointer = trail.pointer(text.data(), fault.state);

  Position position;
  position.advance(text.data() + mark, text.data() + offset);
  const bool is_string = engine.registers.input != InputKind::kBytes;
  const size_t before = std::min(kContext, offset - mark);
  const size_t after = std::min(kContext, text.size() - offset);

  const auto number = [&](uint64_t value) -> napi_value { return Napi::Number::New(env, static_cast<double>(value)); };
  const napi_value facts[] = {
      number(static_cast<uint64_t>(fault.problem)),
      number(static_cast<uint64_t>(fault.state)),
      number(is_string ? count_units(text.data(), text.data() + offset) : offset),
      number(position.line),
      number(position.column),
      make_string(env, {pointer.data(), pointer.size(), true}),
      Napi::Buffer<uint8_t>::Copy(env, text.data() + offset - before, before + after),
      number(before),
      number(fault.detail),
  };
  return {env, engine.make_array(env, facts)};
}

}  // namespace jsonlane::calls
