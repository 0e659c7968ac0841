// The addon's functions. src/native/addon.ts gives their JS signatures and what they mean.
#pragma once

#include <napi.h>

#include <vector>

namespace jsonlane {
struct PathStep;
}  // namespace jsonlane

namespace jsonlane::calls {

// values.cpp
Napi::Value first_batch(const Napi::CallbackInfo& call);
Napi::Value next_batch(const Napi::CallbackInfo& call);
Napi::Value weigh(const Napi::CallbackInfo& call);
Napi::Value set_schema(const Napi::CallbackInfo& call);
Napi::Value set_ranges(const Napi::CallbackInfo& call);

// nodes.cpp
Napi::Value index_nodes(const Napi::CallbackInfo& call);
Napi::Value copy_nodes(const Napi::CallbackInfo& call);
Napi::Value decode(const Napi::CallbackInfo& call);
Napi::Value gather_numbers(const Napi::CallbackInfo& call);

// store.cpp
Napi::Value write_lines(const Napi::CallbackInfo& call);
Napi::Value hash_keys(const Napi::CallbackInfo& call);
Napi::Value checksum(const Napi::CallbackInfo& call);
Napi::Value crc32(const Napi::CallbackInfo& call);
Napi::Value lock_file(const Napi::CallbackInfo& call);
Napi::Value unlock_file(const Napi::CallbackInfo& call);

// streams.cpp
std::vector<PathStep> path_of(Napi::Env env, const Napi::Array& steps);  // not a call: it reads an argument
Napi::Value open_splitter(const Napi::CallbackInfo& call);
Napi::Value close_splitter(const Napi::CallbackInfo& call);
Napi::Value start_splitter(const Napi::CallbackInfo& call);
Napi::Value split(const Napi::CallbackInfo& call);
Napi::Value reap(const Napi::CallbackInfo& call);
Napi::Value copy_harvest(const Napi::CallbackInfo& call);
Napi::Value thaw_batch(const Napi::CallbackInfo& call);
Napi::Value syntax_fault(const Napi::CallbackInfo& call);

// reshape.cpp
Napi::Value open_reshaper(const Napi::CallbackInfo& call);
Napi::Value close_reshaper(const Napi::CallbackInfo& call);
Napi::Value plan_reshaper(const Napi::CallbackInfo& call);
Napi::Value reshape_text(const Napi::CallbackInfo& call);
Napi::Value reshape_records(const Napi::CallbackInfo& call);
Napi::Value reap_reshaper(const Napi::CallbackInfo& call);
Napi::Value take_reshaped(const Napi::CallbackInfo& call);

// tables.cpp
Napi::Value open_shredder(const Napi::CallbackInfo& call);
Napi::Value close_shredder(const Napi::CallbackInfo& call);
Napi::Value shred(const Napi::CallbackInfo& call);
Napi::Value list_chunks(const Napi::CallbackInfo& call);
Napi::Value take_chunk(const Napi::CallbackInfo& call);
Napi::Value outline(const Napi::CallbackInfo& call);
Napi::Value render_csv(const Napi::CallbackInfo& call);
Napi::Value render_json(const Napi::CallbackInfo& call);
Napi::Value read_vectors(const Napi::CallbackInfo& call);

// text.cpp
Napi::Value validate(const Napi::CallbackInfo& call);
Napi::Value minify(const Napi::CallbackInfo& call);
Napi::Value prettify(const Napi::CallbackInfo& call);
Napi::Value find_invalid_utf8(const Napi::CallbackInfo& call);

// events.cpp
Napi::Value scan_events(const Napi::CallbackInfo& call);
Napi::Value advance_position(const Napi::CallbackInfo& call);

// faults.cpp
Napi::Value explain(const Napi::CallbackInfo& call);

}  // namespace jsonlane::calls
