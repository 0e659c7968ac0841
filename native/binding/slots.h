// Turns a batch's slots into JS values. src/native/slots.ts puts each in its place.
//
// Creating a string through Node-API is slow, so short ones are put end to end in two blocks, one of Latin-1 and one
// of UTF-16, for JS to slice. V8 copies a slice under 13 characters; a longer one would keep its block alive, so those
// are made here. The tape's `notes` list the narrow slices, the values made here and the wide slices, in that order.
// Each note is a place << 4, plus the length of a slice or the SlotKind of what was made.
#pragma once

#include "binding/engine.h"

namespace jsonlane {

// Returns an array of the values made here, then each block that is not empty. One of these alone comes as it is.
// The batch's sizes go in the registers. Bytes of the document up to `limit` may be read.
napi_value make_slots(Napi::Env env, Engine& engine, const Batch& batch, const uint8_t* limit);

napi_value make_string(napi_env env, const JsText& text);

}  // namespace jsonlane
