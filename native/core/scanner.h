// Everything the grammar remembers between windows. See grammar.h for the grammar itself.
#pragma once

#include "core/buffer.h"
#include "core/fault.h"
#include "core/key_rules.h"
#include "core/schema.h"
#include "core/tokens.h"

namespace jsonlane {

struct ScanOptions {
  size_t max_depth = 1024;
  bool check_utf8 = true;  // off for text that we encoded ourselves, which may hold lone surrogates
  bool forbid_lone_surrogates = false;
  bool forbid_duplicate_keys = false;
  bool forbid_prototype_keys = false;
  bool forbid_unsafe_integers = false;
  bool has_schema = false;  // these two are for the sink, which is then a SchemaFilter
  bool first_key_wins = false;
  bool has_followers = false;  // the grammar stops where the document ends, and does not look at what follows

  bool has_key_rules() const { return forbid_duplicate_keys || forbid_prototype_keys; }
  bool has_rules() const { return has_key_rules() || forbid_lone_surrogates || forbid_unsafe_integers; }
};

enum class Status : uint8_t {
  kRunning,
  kStarved,  // the text so far is used up, and more is to come
  kDone,
  kFailed,
};

enum class Scope : uint8_t { kDocument, kArray, kObject };

// One scanner reads one text, on one thread at a time. It holds offsets and never pointers into the text, which
// may therefore move or grow between windows: call `supply` again. It never reads outside [text, text + reach).
struct Scanner {
  // Starts on a new document at offset `from`.
  void start(IndexFunction* indexer, const ScanOptions& scan_options, size_t from);

  // The same, with the options it has.
  void restart(size_t from);

  // The same, at a later token of the open window, which is then read on from there. False if there is none at `from`.
  bool restart_in_window(size_t from);

  // `last`: the text ends here. The size is at least `cursor`.
  void supply(const uint8_t* bytes, size_t count, bool last);

  bool running() const { return status == Status::kRunning; }

  // Indexes the next window and makes room for its scopes.
  void open_window();

  // Moves past the window, once the grammar has read all of its tokens, and decides whether the text is over.
  void close_window();

  void fail(Problem problem, size_t offset, size_t read_to);
  void fail(Problem problem, size_t offset) { fail(problem, offset, offset); }

  // Makes a fault that a sink found in the last window, if there is one, the scanner's, unless its own is earlier.
  void overrule(const Fault& found);

  // For a number or literal at `offset` that runs into the end of the text: fails, or waits to read it again.
  void cut_off(size_t offset);

  const uint8_t* text = nullptr;
  size_t size = 0;
  size_t reach = 0;  // bytes that can be read: more than `size` if the document is a valid value inside a longer text
  bool is_last = true;

  IndexFunction* index = nullptr;
  ScanOptions options;
  KeyRules key_rules;
  SchemaCheck schema;

  Status status = Status::kDone;
  Fault fault;
  State state = State::kDocument;
  size_t depth = 0;
  Buffer<Scope> scopes;     // [0] is the document, [depth] the innermost container
  size_t string_start = 0;  // past the opening quote, in kRestOfKey and kRestOfString

  Carry carry;
  size_t cursor = 0;      // where the window starts
  size_t window_end = 0;  // where it was cut
  size_t checked_to = 0;  // less than `window_end` if a string has a fault there
  size_t first_token = 0;
  Tokens tokens;

 private:
  size_t cut_window() const;
  void fail_in_string(Problem problem, size_t offset);
};

}  // namespace jsonlane
