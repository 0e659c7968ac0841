// The calls behind SaxParser. A parser's whole state is in JS and is lent for one window at a time, so it owns no
// native memory, and its handlers are free to use the engine.
#include "core/sinks/events.h"

#include "binding/calls.h"
#include "binding/slots.h"
#include "core/position.h"

namespace jsonlane::calls {
namespace {

// src/native/events.ts mirrors this.
struct Progress {
  // Set by JS.
  uint32_t size;
  uint32_t is_last;
  uint32_t wants_strings;
  uint32_t wants_numbers;
  uint32_t depth;

  // Kept from one window to the next. JS moves the offsets when it moves the text.
  uint32_t cursor;
  uint32_t string_start;
  uint32_t state;
  uint32_t in_string;
  uint32_t in_bare_run;

  // Set by the engine.
  uint32_t status;
  uint32_t event_count;
  uint32_t problem;
  uint32_t fault_offset;
};

// The items of a typed array of T, which must have at least `least`.
template <class T>
T* room_of(Napi::Env env, napi_value array, size_t least) {
  const std::span<T> items = items_of<T>(env, array);
  if (items.size() < least) throw Napi::RangeError::New(env, "jsonlane: an array is too short for its call");
  return items.data();
}

void resume(Scanner& scanner, const Progress& progress, const Scope* scopes) {
  scanner.is_last = progress.is_last != 0;
  scanner.cursor = std::min<size_t>(progress.cursor, scanner.size);
  scanner.string_start = std::min<size_t>(progress.string_start, scanner.cursor);
  scanner.state = static_cast<State>(progress.state);
  scanner.carry = {progress.in_string != 0, progress.in_bare_run != 0};
  scanner.depth = progress.depth;
  // A window closes at most a scope a byte, so those further out are not needed.
  const size_t outermost = scanner.depth - std::min({scanner.depth, scanner.size - scanner.cursor, kWindowSize});
  std::copy(scopes + outermost, scopes + scanner.depth + 1, scanner.scopes.reserve(scanner.depth + 1) + outermost);
}

void suspend(const Scanner& scanner, Progress& progress) {
  progress.cursor = static_cast<uint32_t>(scanner.cursor);
  progress.string_start = static_cast<uint32_t>(scanner.string_start);
  progress.state = static_cast<uint32_t>(scanner.state);
  progress.in_string = scanner.carry.in_string ? 1 : 0;
  progress.in_bare_run = scanner.carry.in_bare_run ? 1 : 0;
  progress.status = static_cast<uint32_t>(scanner.status);
  progress.problem = static_cast<uint32_t>(scanner.fault.problem);
  progress.fault_offset = static_cast<uint32_t>(scanner.fault.offset);
}

}  // namespace

Napi::Value scan_events(const Napi::CallbackInfo& call) {
  const Napi::Env env = call.Env();
  Engine& engine = engine_of(call);
  auto& progress = *reinterpret_cast<Progress*>(room_of<uint32_t>(env, call[1], sizeof(Progress) / sizeof(uint32_t)));
  const auto* const text = room_of<uint8_t>(env, call[0], progress.size);
  const auto* const scopes = room_of<Scope>(env, call[2], size_t{progress.depth} + 1);
  auto* const events = room_of<Word>(env, call[3], kMaxEvents);

  engine.start_scanner({text, progress.size});
  resume(engine.scanner, progress, scopes);
  engine.tape.reset();
  engine.tape.begin_batch();
  EventList list = {engine.tape, events, progress.wants_strings != 0, progress.wants_numbers != 0};
  read_events(engine.scanner, list);
  suspend(engine.scanner, progress);
  progress.event_count = static_cast<uint32_t>(distance(events, list.end));
  return {env, make_slots(env, engine, engine.tape.batch(), text + progress.size)};
}

Napi::Value advance_position(const Napi::CallbackInfo& call) {
  const Bytes text = bytes_of(call.Env(), call[0]);
  auto* const fields = room_of<double>(call.Env(), call[1], 3);
  Position position = {static_cast<uint64_t>(fields[0]), static_cast<uint64_t>(fields[1]), fields[2] != 0};
  position.advance(text.data(), text.data() + text.size());
  fields[0] = static_cast<double>(position.line);
  fields[1] = static_cast<double>(position.column);
  fields[2] = position.is_after_return ? 1 : 0;
  return call.Env().Undefined();
}

}  // namespace jsonlane::calls
