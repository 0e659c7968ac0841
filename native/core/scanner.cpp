#include "core/scanner.h"

#include "core/characters.h"

namespace jsonlane {

void Scanner::start(IndexFunction* indexer, const ScanOptions& scan_options, size_t from) {
  index = indexer;
  options = scan_options;
  restart(from);
}

void Scanner::restart(size_t from) {
  if (options.has_key_rules()) key_rules.reset(options.forbid_duplicate_keys, options.forbid_prototype_keys);
  if (options.has_schema) schema.reset();
  status = Status::kRunning;
  fault = {};
  state = State::kDocument;
  depth = 0;
  scopes.reserve(1)[0] = Scope::kDocument;
  carry = {};
  cursor = from;
}

bool Scanner::restart_in_window(size_t from) {
  while (first_token < tokens.count && cursor + tokens.offsets[first_token] < from) ++first_token;
  if (first_token == tokens.count || cursor + tokens.offsets[first_token] != from || from == window_end) return false;
  state = State::kDocument;
  return true;
}

void Scanner::supply(const uint8_t* bytes, size_t count, bool last) {
  text = bytes;
  size = reach = count;
  is_last = last;
  if (status == Status::kStarved) status = Status::kRunning;
}

// The end of the next window: a window's length on, then back to the start of any character or escape it would split.
size_t Scanner::cut_window() const {
  if (size - cursor <= kWindowSize && is_last) return size;
  const uint8_t* const start = text + cursor;
  const uint8_t* const end = start + std::min(kWindowSize, size - cursor);
  for (const uint8_t* p = end; p > start && end - p < 5;) {
    const uint8_t c = *--p;
    if (c >= 0xC0) return distance(text, end - p < std::countl_one(c) && end - p < 4 ? p : end);
    if (c != '\\') continue;
    const uint8_t* run = p;
    while (run > start && run[-1] == '\\') --run;
    const bool starts_escape = (p - run) % 2 == 0;
    return distance(text, starts_escape && escape_length(p, end) == kCutOff ? p : end);
  }
  return distance(text, end);
}

void Scanner::open_window() {
  window_end = cut_window();
  checked_to = cursor + index(text + cursor, window_end - cursor, options.check_utf8, carry, tokens);
  tokens.bytes[tokens.count] = 0;  // fits no state, so the grammar need not count
  first_token = 0;
  scopes.reserve(depth + tokens.count + 1);
}

void Scanner::close_window() {
  if (status != Status::kRunning) return;
  if (checked_to < window_end) {
    const uint8_t* const p = text + checked_to;
    const Problem problem = *p == '\\' ? Problem::kEscape : *p < ' ' ? Problem::kControl : Problem::kUtf8;
    const int length = problem == Problem::kEscape ? escape_length(p, text + size) : utf8_length(p, text + size);
    if (length == kCutOff && is_last) return fail_in_string(Problem::kEarlyEnd, size);
    return fail_in_string(problem, checked_to);
  }
  const bool reached_end = size - cursor <= kWindowSize;
  cursor = window_end;
  if (!reached_end) return;
  if (!is_last) {
    status = Status::kStarved;
  } else if (state == State::kEnd) {
    status = Status::kDone;
  } else if (carry.in_string) {
    fail_in_string(Problem::kEarlyEnd, size);
  } else {
    fail(Problem::kEarlyEnd, size);
  }
}

void Scanner::fail(Problem problem, size_t offset, size_t read_to) {
  status = Status::kFailed;
  fault = {problem, state, offset, read_to};
}

void Scanner::overrule(const Fault& found) {
  if (found.problem == Problem::kNone || (status == Status::kFailed && fault.offset < found.offset)) return;
  status = Status::kFailed;
  fault = found;
}

// Surrogates are checked when a string ends. This one never will, and a lone one in it is the earlier fault.
void Scanner::fail_in_string(Problem problem, size_t offset) {
  if (options.forbid_lone_surrogates && string_start < checked_to) {
    const uint8_t* const end = text + checked_to;
    const uint8_t* const lone = first_lone_surrogate(text + string_start, end);
    const uint8_t* after = lone;
    const bool may_be_paired = lone != end && is_high_surrogate(read_escape(after, end)) && after == end;
    if (lone != end && !may_be_paired) return fail(Problem::kLoneSurrogate, distance(text, lone));
  }
  fail(problem, offset);
}

void Scanner::cut_off(size_t offset) {
  if (is_last) return fail(Problem::kEarlyEnd, size, offset);
  status = Status::kStarved;
  cursor = offset;
  carry = {};
}

}  // namespace jsonlane
