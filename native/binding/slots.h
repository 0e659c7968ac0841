// Turns a batch's slots into JS values.
//
// Creating a string through Node-API is slow, so short ones are put end to end in two blocks, one of Latin-1 and one
// of UTF-16, for JS to slice. V8 copies a slice under 13 characters; a longer one would keep its block alive, so those
// are created here. A *note* tells JS of each slot that it has to finish: slot << 6 | Note << 4 | length.
#pragma once

#include "binding/engine.h"

namespace jsonlane {

enum Note : Word { kNarrowSlice, kWideSlice, kMakeBigInt, kTakeGiven };

// Returns the array of slots. If nothing but the Latin-1 block is needed, returns that, or undefined if it is empty.
// Bytes of the document up to `limit` may be read.
napi_value make_slots(Napi::Env env, Engine& engine, std::span<const Slot> slots, const uint8_t* limit);

napi_value make_string(napi_env env, JsText text);

}  // namespace jsonlane
