// The calls that check text, or turn it into other text.
#include "binding/calls.h"
#include "binding/pages.h"
#include "binding/slots.h"
#include "core/position.h"
#include "core/sinks/printer.h"
#include "core/sinks/source_sinks.h"

namespace jsonlane::calls {
namespace {

Napi::Value make_buffer(Napi::Env env, const uint8_t* bytes, size_t size) {
  const auto buffer = Napi::Buffer<uint8_t>::New(env, size);
  populate(buffer.Data(), size);
  std::copy_n(bytes, size, buffer.Data());
  return buffer;
}

// The output in the input's form, or null if it has more than `longest` bytes or units.
Napi::Value hand_over(Napi::Env env, Engine& engine, size_t size, Napi::Value longest) {
  const auto limit = static_cast<uint64_t>(longest.As<Napi::Number>().Int64Value());
  const uint8_t* const bytes = engine.output.reserve(1);
  Napi::Value result = env.Null();
  if (engine.registers.input == InputKind::kBytes) {
    if (size <= limit) result = make_buffer(env, bytes, size);
  } else if (size <= limit || count_units(bytes, bytes + size) <= limit) {
    result = {env, make_string(env, engine.kernel().decode_text(bytes, size, bytes + size, engine.units))};
  }
  engine.trim();
  return result;
}

}  // namespace

Napi::Value validate(const Napi::CallbackInfo& call) {
  Engine& engine = engine_of(call);
  engine.start_scanner(engine.text(call.Env(), call[0]));
  const auto read = engine.scanner.options.has_schema ? check_typed_window : engine.kernel().validate_window;
  while (engine.scanner.running()) read(engine.scanner);
  return Napi::Boolean::New(call.Env(), engine.scanner.status == Status::kDone);
}

Napi::Value minify(const Napi::CallbackInfo& call) {
  Engine& engine = engine_of(call);
  const Kernel& kernel = engine.kernel();
  Scanner& scanner = engine.scanner;
  engine.start_scanner(engine.text(call.Env(), call[0]));
  uint8_t* const out = engine.output.reserve(scanner.size + kOutputSlack);
  size_t size = 0;
  bool in_string = false;
  if (call[1].As<Napi::Boolean>().Value()) {
    // A window at a time, while it is in the cache.
    while (scanner.running()) {
      const size_t from = scanner.cursor;
      kernel.validate_window(scanner);
      if (scanner.status == Status::kFailed) return call.Env().Undefined();
      size += kernel.minify(scanner.text + from, scanner.cursor - from, in_string, out + size);
    }
  } else {
    size = kernel.minify(scanner.text + scanner.cursor, scanner.size - scanner.cursor, in_string, out);
    if (in_string) {
      scanner.state = State::kRestOfString;
      scanner.fail(Problem::kEarlyEnd, scanner.size, scanner.cursor);
      return call.Env().Undefined();
    }
  }
  return hand_over(call.Env(), engine, size, call[2]);
}

Napi::Value prettify(const Napi::CallbackInfo& call) {
  Engine& engine = engine_of(call);
  const std::string indent = call[1].As<Napi::String>().Utf8Value();
  // A unit is at most three bytes.
  const uint64_t hopeless = static_cast<uint64_t>(call[2].As<Napi::Number>().Int64Value()) *
                            (engine.registers.input == InputKind::kBytes ? 1 : 3);
  Printer printer(engine.output, indent, hopeless);
  engine.start_scanner(engine.text(call.Env(), call[0]));
  while (engine.scanner.running()) print_window(engine.scanner, printer);
  if (engine.scanner.status == Status::kFailed) return call.Env().Undefined();
  return printer.has_overflowed ? call.Env().Null() : hand_over(call.Env(), engine, printer.size, call[2]);
}

Napi::Value find_invalid_utf8(const Napi::CallbackInfo& call) {
  const Bytes text = bytes_of(call.Env(), call[0]);
  const size_t offset = engine_of(call).kernel().find_invalid_utf8(text.data(), text.size());
  return Napi::Number::New(call.Env(), offset == text.size() ? -1 : static_cast<double>(offset));
}

}  // namespace jsonlane::calls
