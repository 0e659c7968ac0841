// A kernel is the engine compiled for one instruction set. All kernels give the same results and the same faults.
#pragma once

#include <span>

#include "core/buffer.h"
#include "core/node_tape.h"
#include "core/position.h"
#include "core/scanner.h"
#include "core/value_tape.h"

namespace jsonlane {

// Characters in one of the two forms that JS strings have.
struct JsText {
  const void* data;
  size_t length;
  bool is_wide;  // UTF-16, or else Latin-1. Only if it has to be
};

// How many bytes past their result `minify` and `encode` may write.
inline constexpr size_t kOutputSlack = 64;

// No function reads outside the text it is given, whatever the bytes are, even if they change meanwhile.
// They keep no state, so they are safe on any thread.
struct Kernel {
  // The result points into the text or into `scratch`, which then has kOutputSlack units to spare. Bytes up to `limit`
  // may be read.
  using Decode = JsText(const uint8_t* text, size_t size, const uint8_t* limit, Buffer<char16_t>& scratch);

  IndexFunction* index;

  // The grammar over the next window, with the sinks whose speed matters most.
  void (*validate_window)(Scanner& scanner);
  void (*read_values)(Scanner& scanner, ValueTape& tape);
  void (*read_typed_values)(Scanner& scanner, ValueTape& tape);
  void (*read_nodes)(Scanner& scanner, NodeTape& tape);

  // Appends the numbers among a node tape's words to `out`, passing over arrays' brackets. Returns the index of the
  // first word that is anything else, or the count.
  size_t (*gather_numbers)(std::span<const uint8_t> text, std::span<const uint32_t> words, double*& out);

  // The offset of the first sequence that is not UTF-8, or `size`.
  size_t (*find_invalid_utf8)(const uint8_t* text, size_t size);

  // Copies the text without the white space outside strings. It must not start in the middle of an escape.
  size_t (*minify)(const uint8_t* text, size_t size, bool& in_string, uint8_t* out);

  Decode* decode_string;  // the text between quotes, with its escapes
  Decode* decode_text;    // any text, as it is

  // As Position::advance.
  void (*advance)(Position& position, const uint8_t* text, size_t size);

  // UTF-16 to UTF-8, at most three bytes a unit. A lone surrogate takes three (WTF-8).
  size_t (*encode)(const char16_t* units, size_t count, uint8_t* out);
};

// Each is defined only in a build for its kind of CPU. Go through kernel_choices(), which asks the CPU first.
const Kernel* avx512_kernel();
const Kernel* avx2_kernel();
const Kernel* sse42_kernel();
const Kernel* neon_kernel();
const Kernel* fallback_kernel();

struct KernelChoice {
  const char* name;
  const char* description;
  const Kernel* kernel;  // null if this CPU, this system or this build cannot run it
};

// Every kernel there is, the best first. The last always runs.
std::span<const KernelChoice> kernel_choices();

}  // namespace jsonlane
