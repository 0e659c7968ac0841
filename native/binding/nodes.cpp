// The calls behind lazy documents. Their text and tape are kept in memory that V8 owns: a finalizer of ours would not
// run during a synchronous loop.
#include "binding/calls.h"
#include "binding/pages.h"
#include "binding/slots.h"

namespace jsonlane::calls {
namespace {

void fill(std::span<std::byte> to, const void* from, size_t size) {
  size = std::min(size, to.size());
  populate(to.data(), size);
  if (size > 0) std::memcpy(to.data(), from, size);
}

}  // namespace

Napi::Value index_nodes(const Napi::CallbackInfo& call) {
  Engine& engine = engine_of(call);
  const Kernel& kernel = engine.kernel();
  Scanner& scanner = engine.scanner;
  NodeTape& nodes = engine.nodes;
  engine.start_scanner(engine.text(call.Env(), call[0]));
  nodes.count = 0;
  while (scanner.running()) {
    kernel.read_nodes(scanner, nodes);
    if (nodes.count > kMostNodeWords && scanner.status != Status::kFailed)
      scanner.fail(Problem::kLongTape, scanner.cursor);
  }
  engine.registers.text_size = static_cast<uint32_t>(scanner.size);
  return Napi::Number::New(call.Env(), scanner.status == Status::kDone ? static_cast<double>(nodes.count) : -1);
}

Napi::Value copy_nodes(const Napi::CallbackInfo& call) {
  Engine& engine = engine_of(call);
  const Bytes text = engine.text(call.Env(), call[0]);
  fill(std::as_writable_bytes(items_of<uint8_t>(call.Env(), call[1])), text.data(), text.size());
  fill(std::as_writable_bytes(items_of<uint32_t>(call.Env(), call[2])), engine.nodes.words.data(),
       engine.nodes.count * sizeof(uint32_t));
  return call.Env().Undefined();
}

Napi::Value decode(const Napi::CallbackInfo& call) {
  Engine& engine = engine_of(call);
  const Bytes text = bytes_of(call.Env(), call[0]);
  const size_t end = std::min<size_t>(engine.registers.end, text.size());
  const size_t start = std::min<size_t>(engine.registers.start, end);
  const Kernel& kernel = engine.kernel();
  Kernel::Decode* const decode = engine.registers.flags != 0 ? kernel.decode_string : kernel.decode_text;
  const JsText decoded = decode(text.data() + start, end - start, text.data() + text.size(), engine.units);
  const napi_value string = decoded.length > engine.longest_string ? nullptr : make_string(call.Env(), decoded);
  engine.units.trim();
  return string == nullptr ? call.Env().Undefined() : Napi::Value(call.Env(), string);
}

Napi::Value gather_numbers(const Napi::CallbackInfo& call) {
  Engine& engine = engine_of(call);
  const std::span<const uint32_t> words = items_of<uint32_t>(call.Env(), call[1]);
  auto* const first = reinterpret_cast<double*>(engine.output.reserve(words.size() * sizeof(double)));
  double* last = first;
  const size_t stop = engine.kernel().gather_numbers(bytes_of(call.Env(), call[0]), words, last);
  Napi::Value result = Napi::Number::New(call.Env(), static_cast<double>(stop));
  if (stop >= words.size()) {
    const size_t size = distance(first, last) * sizeof(double);
    const auto buffer = Napi::Buffer<std::byte>::New(call.Env(), size);
    fill({buffer.Data(), size}, first, size);
    result = buffer;
  }
  engine.output.trim();
  return result;
}

}  // namespace jsonlane::calls
