// Compiles the grammar and the hot sinks for the kernel at hand, and lists its functions.
#pragma once

#include "core/grammar.h"
#include "core/numbers_of.h"
#include "core/sinks/schema_filter.h"
#include "core/sinks/value_sink.h"

namespace jsonlane::JSONLANE_TARGET {

inline constexpr Kernel kFunctions = {
    .index = index_window,
    .validate_window = read_window<NullSink>,
    .read_values = read_window<ValueSink, ValueTape>,
    .read_typed_values = read_typed_window<ValueSink, ValueTape>,
    .read_nodes = read_window<NodeSink, NodeTape>,
    .gather_numbers = gather_numbers,
    .find_invalid_utf8 = find_invalid_utf8,
    .minify = minify,
    .decode_string = decode<true>,
    .decode_text = decode<false>,
    .advance = advance,
    .encode = encode,
};

}  // namespace jsonlane::JSONLANE_TARGET
