// The one JSON grammar: a state machine over a window's tokens that tells a sink what it finds.
//
// It stops at the end of each window and resumes in the next, with its whole state in the Scanner. This file is
// compiled once for each instruction set, inside that set's namespace (JSONLANE_TARGET) and after its
// `read_short_number`.
//
// A sink is a small value, copied for each window so that its fields can live in registers. It has:
//
//   open_object(at)   close_object(at)   key(begin, end)      the text between the quotes
//   open_array(at)    close_array(at)    string(begin, end)
//   number(Number)    literal(Literal, at)
//   pause()           the window is over: store what has to last
//
// It is told only of what is valid so far, but a fault may follow.
#pragma once

#include "core/number.h"
#include "core/scanner.h"
#include "core/sinks/null_sink.h"

namespace jsonlane::JSONLANE_TARGET {

// kRules: whether any of the optional rules in ScanOptions is on.
template <class Sink, bool kRules>
class Grammar {
 public:
  JSONLANE_INLINE Grammar(Scanner& scanner, const Sink& sink)
      : scanner_(scanner),
        sink_(sink),
        window_(scanner.text + scanner.cursor),
        limit_(scanner.text + scanner.reach),
        short_numbers_(scanner.text, scanner.reach),
        scope_(scanner.scopes.data() + scanner.depth),
        deepest_(scanner.scopes.data() + std::min(scanner.options.max_depth, scanner.scopes.capacity() - 1)) {}

  // States are labels, so that each has its own branches for the CPU to learn.
  JSONLANE_INLINE void run() {
    const uint8_t* begin = nullptr;
    switch (scanner_.state) {
      case State::kDocument:
        break;
      case State::kFirstItem:
        goto first_item;
      case State::kItem:
        goto item;
      case State::kFirstKey:
        goto first_key;
      case State::kKey:
        goto key;
      case State::kColon:
        goto colon;
      case State::kMember:
        goto member;
      case State::kRestOfKey:
        begin = scanner_.text + scanner_.string_start;
        goto rest_of_key;
      case State::kRestOfString:
        if (read_string(scanner_.text + scanner_.string_start) == Step::kStop) return;
        goto after_value;
      case State::kAfterItem:
      case State::kAfterMember:
      case State::kEnd:
        goto after_value;
    }

    switch (read_value(State::kDocument)) {
      case Step::kScalar:
        goto end;
      case Step::kObject:
        goto first_key;
      case Step::kArray:
        goto first_item;
      case Step::kStop:
        return;
    }

  first_key:
    if (peek() == '}') goto close_object;
    if (JSONLANE_UNLIKELY(peek() != '"')) return stop(State::kFirstKey);
    goto open_key;
  key:
    if (JSONLANE_UNLIKELY(peek() != '"')) return stop(State::kKey);
  open_key:
    begin = take() + 1;
  rest_of_key:
    if (JSONLANE_UNLIKELY(!read_key(begin))) return;
  colon:
    if (JSONLANE_UNLIKELY(peek() != ':')) {
      if (skip_space()) goto colon;
      return stop(State::kColon);
    }
    ++next_;
  member:
    switch (read_value(State::kMember)) {
      case Step::kScalar:
        break;
      case Step::kObject:
        goto first_key;
      case Step::kArray:
        goto first_item;
      case Step::kStop:
        return;
    }
  after_member:
    if (JSONLANE_LIKELY(peek() == ',')) {
      ++next_;
      goto key;
    }
    if (peek() != '}') {
      if (skip_space()) goto after_member;
      return stop(State::kAfterMember);
    }
  close_object:
    if (kRules && scanner_.options.has_key_rules()) scanner_.key_rules.close_object();
    sink_.close_object(take());
    --scope_;
    if (*scope_ == Scope::kArray) goto after_item;
    if (*scope_ == Scope::kObject) goto after_member;
    goto end;

  first_item:
    if (peek() == ']') goto close_array;
    if (JSONLANE_UNLIKELY(is_exhausted())) return stop(State::kFirstItem);
  item:
    switch (read_value(State::kItem)) {
      case Step::kScalar:
        break;
      case Step::kObject:
        goto first_key;
      case Step::kArray:
        goto first_item;
      case Step::kStop:
        return;
    }
  after_item:
    if (JSONLANE_LIKELY(peek() == ',')) {
      ++next_;
      goto item;
    }
    if (peek() != ']') {
      if (skip_space()) goto after_item;
      return stop(State::kAfterItem);
    }
  close_array:
    sink_.close_array(take());
    --scope_;
  after_value:
    if (*scope_ == Scope::kArray) goto after_item;
    if (*scope_ == Scope::kObject) goto after_member;

  end:
    if (scanner_.options.has_followers) return suspend(State::kEnd);
    skip_space();
    stop(State::kEnd);
  }

 private:
  enum class Step : uint8_t { kScalar, kObject, kArray, kStop };

  JSONLANE_INLINE uint8_t peek() const { return scanner_.tokens.bytes[next_]; }
  JSONLANE_INLINE const uint8_t* here() const { return window_ + scanner_.tokens.offsets[next_]; }
  JSONLANE_INLINE const uint8_t* take() { return window_ + scanner_.tokens.offsets[next_++]; }
  JSONLANE_INLINE bool is_exhausted() const { return next_ == scanner_.tokens.count; }
  JSONLANE_INLINE size_t offset(const uint8_t* p) const { return distance(scanner_.text, p); }

  // White space is a token only where it marks the end of a string.
  JSONLANE_INLINE bool skip_space() {
    if (!is_space(peek())) return false;
    ++next_;
    return true;
  }

  JSONLANE_INLINE void suspend(State state) {
    scanner_.state = state;
    scanner_.depth = distance(scanner_.scopes.data(), scope_);
    sink_.pause();
  }

  // The next token does not fit `state`: either there is none, or it is a fault.
  JSONLANE_INLINE void stop(State state) {
    suspend(state);
    if (!is_exhausted()) scanner_.fail(Problem::kToken, offset(here()));
  }

  JSONLANE_INLINE Step fail(State state, Problem problem, const uint8_t* at) {
    suspend(state);
    scanner_.fail(problem, offset(at));
    return Step::kStop;
  }

  JSONLANE_INLINE Step read_value(State state) {
    const uint8_t c = peek();
    if (c == '"') return read_string(take() + 1);
    if (is_digit(c) || c == '-') return read_number(state);
    if (c == '{') {
      if (JSONLANE_UNLIKELY(scope_ == deepest_)) return fail(state, Problem::kDepth, here());
      *++scope_ = Scope::kObject;
      if (kRules && scanner_.options.has_key_rules()) scanner_.key_rules.open_object(state == State::kMember);
      sink_.open_object(take());
      return Step::kObject;
    }
    if (c == '[') {
      if (JSONLANE_UNLIKELY(scope_ == deepest_)) return fail(state, Problem::kDepth, here());
      *++scope_ = Scope::kArray;
      sink_.open_array(take());
      return Step::kArray;
    }
    if (c == 'n') return read_literal(state, Literal::kNull);
    if (c == 'f') return read_literal(state, Literal::kFalse);
    if (c == 't') return read_literal(state, Literal::kTrue);
    stop(state);
    return Step::kStop;
  }

  // Finds where the string that starts at `begin` ends. Returns false, having stopped, if it is not in this window.
  JSONLANE_INLINE bool find_string_end(State state, const uint8_t* begin, const uint8_t*& end) {
    if (JSONLANE_UNLIKELY(is_exhausted())) {
      scanner_.string_start = offset(begin);
      suspend(state);
      return false;
    }
    end = here() - 1;
    if (kRules && scanner_.options.forbid_lone_surrogates) {
      const uint8_t* const lone = first_lone_surrogate(begin, end);
      if (lone != end) return fail(state, Problem::kLoneSurrogate, lone) != Step::kStop;
    }
    return true;
  }

  JSONLANE_INLINE Step read_string(const uint8_t* begin) {
    const uint8_t* end = nullptr;
    if (!find_string_end(State::kRestOfString, begin, end)) return Step::kStop;
    sink_.string(begin, end);
    return Step::kScalar;
  }

  JSONLANE_INLINE bool read_key(const uint8_t* begin) {
    const uint8_t* end = nullptr;
    if (!find_string_end(State::kRestOfKey, begin, end)) return false;
    if (kRules && scanner_.options.has_key_rules()) {
      const Problem problem = scanner_.key_rules.check_key(begin, end);
      if (problem != Problem::kNone) {
        suspend(State::kColon);
        scanner_.fail(problem, offset(begin - 1), offset(end + 1));
        return false;
      }
    }
    sink_.key(begin, end);
    return true;
  }

  JSONLANE_INLINE Step read_number(State state) {
    const uint8_t* const p = take();
    const bool has_rule = kRules && scanner_.options.forbid_unsafe_integers;
    // An unsafe integer has 16 digits at least.
    const bool is_free = !has_rule || (!is_exhausted() && here() - p < 16);
    if (JSONLANE_LIKELY(is_free && short_numbers_.has(p) && read_short_number(p, sink_))) return Step::kScalar;
    Number number;
    const bool valid = jsonlane::read_number(p, limit_, number);
    if (number.end == limit_ && !(valid && scanner_.is_last)) return cut_off(state, p);
    if (!valid) return fail(state, Problem::kNumber, p);
    if (has_rule && number.is_unsafe_integer()) {
      return fail(state, Problem::kUnsafeInteger, p);
    }
    sink_.number(number);
    return Step::kScalar;
  }

  JSONLANE_INLINE Step read_literal(State state, Literal literal) {
    const std::string_view word = spelling(literal);
    const uint8_t* const p = take();
    const size_t left = distance(p, limit_);
    if (JSONLANE_LIKELY(left > word.size())) {
      const bool matches = std::memcmp(p, word.data(), word.size()) == 0 && !is_bare(p[word.size()]);
      if (JSONLANE_UNLIKELY(!matches)) return fail(state, Problem::kToken, p);
    } else {
      if (std::memcmp(p, word.data(), left) != 0) return fail(state, Problem::kToken, p);
      if (left < word.size() || !scanner_.is_last) return cut_off(state, p);
    }
    sink_.literal(literal, p);
    return Step::kScalar;
  }

  JSONLANE_INLINE Step cut_off(State state, const uint8_t* at) {
    suspend(state);
    scanner_.cut_off(offset(at));
    return Step::kStop;
  }

  Scanner& scanner_;
  Sink sink_;
  const uint8_t* const window_;
  const uint8_t* const limit_;
  const ShortNumberRange short_numbers_;
  Scope* scope_;
  const Scope* const deepest_;
  size_t next_ = scanner_.first_token;
};

template <class Sink, bool kRules, class... Targets>
JSONLANE_NOINLINE void run_grammar(Scanner& scanner, Targets&... targets) {
  Grammar<Sink, kRules>(scanner, Sink(scanner, targets...)).run();
}

// Reads the tokens of the scanner's open window into a Sink made from the scanner and `targets`.
template <class Sink, class... Targets>
JSONLANE_INLINE void read_tokens(Scanner& scanner, Targets&... targets) {
  if (scanner.options.has_rules()) {
    run_grammar<Sink, true>(scanner, targets...);
  } else {
    run_grammar<Sink, false>(scanner, targets...);
  }
}

// The same for the next window of a running scanner.
template <class Sink, class... Targets>
void read_window(Scanner& scanner, Targets&... targets) {
  scanner.open_window();
  read_tokens<Sink>(scanner, targets...);
  scanner.close_window();
}

}  // namespace jsonlane::JSONLANE_TARGET
