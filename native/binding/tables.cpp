// The calls behind tables. src/native/shredder.ts and src/native/cells.ts make them.
#include "binding/calls.h"
#include "binding/engine.h"
#include "core/tables/render.h"
#include "core/tables/shredder.h"
#include "core/tables/vectors.h"

namespace jsonlane::calls {
namespace {

using tables::Shredder;

// Closing it frees the shredder at once; the finalizer may be long in coming.
using Handle = std::unique_ptr<Shredder>;

Handle& handle_of(const Napi::CallbackInfo& call) { return *call[0].As<Napi::External<Handle>>().Data(); }

Shredder& shredder_of(const Napi::CallbackInfo& call) {
  const Handle& handle = handle_of(call);
  if (!handle) throw Napi::Error::New(call.Env(), "jsonlane: the tables are closed");
  return *handle;
}

template <class T>
T whole_as(const Napi::Value& value) {
  return static_cast<T>(value.As<Napi::Number>().Int64Value());
}

bool is_true(const Napi::Value& value) { return value.As<Napi::Boolean>().Value(); }

std::string string_of(const Napi::Value& bytes) {
  const Bytes text = bytes_of(bytes.Env(), bytes);
  return {text.begin(), text.end()};
}

template <class... Numbers>
void append(std::vector<double>& list, Numbers... numbers) {
  (list.push_back(static_cast<double>(numbers)), ...);
}

Napi::Value to_js(Napi::Env env, const std::vector<double>& list) {
  Napi::Float64Array array = Napi::Float64Array::New(env, list.size());
  std::copy(list.begin(), list.end(), array.Data());
  return array;
}

Napi::Value to_js(const Napi::CallbackInfo& call, std::initializer_list<napi_value> values) {
  return {call.Env(), engine_of(call).make_array(call.Env(), {values.begin(), values.size()})};
}

napi_value number_of(Napi::Env env, size_t value) { return Napi::Number::New(env, static_cast<double>(value)); }

// The first four arguments of a call that reads cells: the tape with its slack, the places, the types, and `enough`.
struct Reading {
  explicit Reading(const Napi::CallbackInfo& call)
      : tape(bytes_of(call.Env(), call[0])),
        rows{tape.data(), tape.data() + tape.size() - std::min(tape.size(), tables::kCellSlack)},
        plan{items_of<uint32_t>(call.Env(), call[1]), items_of<tables::ColumnType>(call.Env(), call[2])},
        enough(whole_as<size_t>(call[3])) {}

  size_t taken() const { return distance(tape.data(), rows.at); }

  Bytes tape;
  tables::Rows rows;
  tables::Plan plan;
  size_t enough;
};

// The fifth argument is a buffer to put the text in, if it fits.
Napi::Value hand_over(const Napi::CallbackInfo& call, const Reading& reading, const tables::Rendered& rendered) {
  const Napi::Env env = call.Env();
  Buffer<uint8_t>& output = engine_of(call).output;
  const bool fits = rendered.size <= bytes_of(env, call[4]).size();
  const napi_value room = fits ? call[4] : Napi::Value(Napi::Buffer<uint8_t>::New(env, rendered.size));
  std::copy_n(output.data(), rendered.size, items_of<uint8_t>(env, room).data());
  output.trim();
  return to_js(
      call, {number_of(env, reading.taken()), room, number_of(env, rendered.size), number_of(env, rendered.escaped)});
}

}  // namespace

Napi::Value open_shredder(const Napi::CallbackInfo& call) {
  auto handle = std::make_unique<Handle>(std::make_unique<Shredder>());
  Shredder& shredder = **handle;
  shredder.settings = {
      .kernel = &engine_of(call).kernel(),
      .arrays = whole_as<tables::Arrays>(call[0]),
      .ids = whole_as<tables::IdKind>(call[1]),
      .wide_integers = whole_as<tables::WideIntegers>(call[2]),
      .depth = std::min(whole_as<uint32_t>(call[3]), tables::kDeepest),
      .first_key_wins = is_true(call[4]),
      .timestamp = call[5].As<Napi::String>().Utf8Value(),
  };
  shredder.ids.first_key_wins = shredder.settings.first_key_wins;
  shredder.ids.seed = string_of(call[6]);
  const auto fields = call[7].As<Napi::Array>();
  for (uint32_t i = 0; i < fields.Length(); ++i) {
    const auto steps = fields.Get(i).As<Napi::Array>();
    std::vector<std::string>& field = shredder.ids.fields.emplace_back();
    for (uint32_t j = 0; j < steps.Length(); ++j) field.push_back(string_of(steps.Get(j)));
  }
  return Napi::External<Handle>::New(call.Env(), handle.release(),
                                     [](Napi::Env /*env*/, Handle* owned) { delete owned; });
}

Napi::Value close_shredder(const Napi::CallbackInfo& call) {
  handle_of(call).reset();
  return call.Env().Undefined();
}

Napi::Value shred(const Napi::CallbackInfo& call) {
  constexpr size_t kFactsOfRecord = 3;
  constexpr size_t kWordsOfOutcome = 5;
  const Napi::Env env = call.Env();
  Shredder& shredder = shredder_of(call);
  const Bytes text = bytes_of(env, call[1]);
  shredder.supply({text.data(), text.data() + text.size(), items_of<uint32_t>(env, call[2]).data()}, is_true(call[3]));
  const std::span<const double> records = items_of<double>(env, call[4]);
  const std::span<uint32_t> outcomes = items_of<uint32_t>(env, call[5]);

  size_t done = 0;
  for (; done < records.size() / kFactsOfRecord; ++done) {
    const double* const facts = &records[done * kFactsOfRecord];
    tables::Digest digest{};
    const std::optional<size_t> missing = shredder.add(
        {static_cast<uint32_t>(facts[0]), static_cast<uint32_t>(facts[1]), static_cast<uint64_t>(facts[2])}, digest);
    if (shredder.outline.excess != tables::Excess::kNone) break;
    if ((done + 1) * kWordsOfOutcome > outcomes.size()) continue;
    std::memcpy(&outcomes[done * kWordsOfOutcome], digest.data(), digest.size());
    outcomes[done * kWordsOfOutcome + 4] = missing ? static_cast<uint32_t>(*missing + 1) : 0;
  }
  return {env, number_of(env, done)};
}

Napi::Value list_chunks(const Napi::CallbackInfo& call) {
  Shredder& shredder = shredder_of(call);
  shredder.flush(is_true(call[1]));
  std::vector<double> list;
  for (const tables::Chunk& chunk : shredder.chunks) append(list, chunk.table, chunk.cells->size);
  return to_js(call.Env(), list);
}

Napi::Value take_chunk(const Napi::CallbackInfo& call) {
  std::deque<tables::Chunk>& chunks = shredder_of(call).chunks;
  const tables::CellTape& cells = *chunks.at(0).cells;
  const std::span<uint8_t> into = items_of<uint8_t>(call.Env(), call[1]);
  std::copy_n(cells.bytes.data(), std::min(cells.size, into.size()), into.data());
  chunks.pop_front();
  return call.Env().Undefined();
}

Napi::Value outline(const Napi::CallbackInfo& call) {
  const Napi::Env env = call.Env();
  const tables::Outline& found = shredder_of(call).outline;
  std::vector<double> facts;
  std::string keys;
  for (const tables::Path& path : found.paths) {
    keys += path.key;
    append(facts, path.parent == nullptr ? 0 : path.parent->number, keys.size(), path.table->number, path.table->rows,
           path.depth, path.column, path.kinds, path.values, path.longest, path.longest_escaped, path.broken_values);
  }
  return to_js(call, {to_js(env, facts), Napi::Buffer<char>::Copy(env, keys.data(), keys.size()),
                      number_of(env, static_cast<size_t>(found.excess)),
                      number_of(env, found.culprit == nullptr ? 0 : found.culprit->number)});
}

Napi::Value render_csv(const Napi::CallbackInfo& call) {
  Reading reading(call);
  const tables::CsvStyle style = {whole_as<uint8_t>(call[5]), whole_as<tables::Quoting>(call[6]), is_true(call[7]),
                                  is_true(call[8])};
  return hand_over(call, reading,
                   tables::render_csv(reading.rows, reading.plan, style, reading.enough, engine_of(call).output));
}

Napi::Value render_json(const Napi::CallbackInfo& call) {
  Reading reading(call);
  const tables::JsonStyle style = {bytes_of(call.Env(), call[5]).data(), items_of<uint32_t>(call.Env(), call[6]),
                                   is_true(call[7]), is_true(call[8]), is_true(call[9])};
  return hand_over(call, reading,
                   tables::render_json(reading.rows, reading.plan, style, reading.enough, engine_of(call).output));
}

Napi::Value read_vectors(const Napi::CallbackInfo& call) {
  const Napi::Env env = call.Env();
  Reading reading(call);
  tables::VectorBatch batch(reading.rows, reading.plan, reading.enough);
  Napi::ArrayBuffer block = Napi::ArrayBuffer::New(env, batch.size);
  batch.fill(static_cast<uint8_t*>(block.Data()), whole_as<int64_t>(call[4]));
  std::vector<double> places;
  for (const tables::VectorPlace& place : batch.places) {
    append(places, place.present, place.values, place.bytes, place.byte_count);
  }
  return to_js(call, {number_of(env, reading.taken()), number_of(env, batch.row_count), block, to_js(env, places)});
}

}  // namespace jsonlane::calls
