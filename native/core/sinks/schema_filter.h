// A sink that checks a document against the scanner's schema, and passes on only what the schema lists.
// Compiled for each instruction set, after the set's `same_bytes` and `has_backslash`.
//
// The inner sink is told of a shape as an array of field numbers and values, and has for this:
//
//   field(number)   close_shape(Level)   as_double(Number)   as_big_int(Number)   as_text(begin, end)
#pragma once

#include "core/grammar.h"

namespace jsonlane::JSONLANE_TARGET {

template <class Inner>
class SchemaFilter {
 public:
  template <class... Targets>
  JSONLANE_INLINE explicit SchemaFilter(Scanner& scanner, Targets&... targets)
      : scanner_(scanner),
        inner_(scanner, targets...),
        accepts_(scanner.schema.accepts),
        free_depth_(scanner.schema.free_depth) {}

  JSONLANE_INLINE void pause() {
    check().accepts = accepts_;
    check().free_depth = free_depth_;
    inner_.pause();
  }

  JSONLANE_INLINE void open_object(const uint8_t* at) {
    if (open(kAcceptsShape | kAcceptsRecord, at)) {
      if (free_depth_ == 0 && is_in_shape()) return inner_.open_array(at);
      inner_.open_object(at);
    }
  }

  JSONLANE_INLINE void open_array(const uint8_t* at) {
    if (open(kAcceptsArray, at)) inner_.open_array(at);
  }

  JSONLANE_INLINE void close_object(const uint8_t* at) {
    if (free_depth_ > 0) {
      if (close_free(at)) inner_.close_object(at);
      return;
    }
    const SchemaCheck::Level& level = check().levels.back();
    if (!is_in_shape()) {
      inner_.close_object(at);
    } else if (JSONLANE_LIKELY(level.required == level.type->required)) {
      inner_.close_shape(level);
    } else {
      return refuse({Problem::kMissingField, State::kAfterMember, offset(at), offset(at), check().first_missing()});
    }
    close_level();
  }

  JSONLANE_INLINE void close_array(const uint8_t* at) {
    if (free_depth_ > 0) {
      if (close_free(at)) inner_.close_array(at);
      return;
    }
    inner_.close_array(at);
    close_level();
  }

  JSONLANE_INLINE void key(const uint8_t* begin, const uint8_t* end) {
    if (free_depth_ > 0 ? (accepts_ & kBuildsAnything) != 0 : !is_in_shape()) return inner_.key(begin, end);
    if (free_depth_ > 0) return;
    SchemaCheck::Level& level = check().levels.back();
    const uint32_t number = find_field(level, begin, end);
    accepts_ = kSkipsAnything;
    if (number == SchemaCheck::kNoField) return;
    const SchemaField& field = check().template at<SchemaField>(level.type->fields)[number];
    if (!check().mark(level, number, field) && scanner_.options.first_key_wins) return;
    level.guess = number + 1 == level.type->count ? 0 : number + 1;
    expect(field.type);
    inner_.field(number);
  }

  JSONLANE_INLINE void string(const uint8_t* begin, const uint8_t* end) {
    if (takes(kAcceptsString, begin - 1, end + 1)) inner_.string(begin, end);
  }

  JSONLANE_INLINE void number(const Number& number) {
    if (!takes(number.integer ? kAcceptsNumber | kAcceptsBigInt : kAcceptsNumber, number.begin, number.end)) return;
    if ((accepts_ & kAcceptsBigInt) != 0) return inner_.as_big_int(number);
    if ((accepts_ & kAcceptsNumber) != 0 && number.is_unsafe_integer()) return inner_.as_double(number);
    inner_.number(number);
  }

  JSONLANE_INLINE void literal(Literal literal, const uint8_t* at) {
    const uint32_t kind = literal == Literal::kNull ? kAcceptsNull : kAcceptsBoolean;
    if (takes(kind, at, at + spelling(literal).size())) inner_.literal(literal, at);
  }

 private:
  JSONLANE_INLINE SchemaCheck& check() const { return scanner_.schema; }
  JSONLANE_INLINE size_t offset(const uint8_t* p) const { return distance(scanner_.text, p); }
  JSONLANE_INLINE bool is_in_shape() const { return (check().levels.back().type->accepts & kAcceptsShape) != 0; }

  JSONLANE_INLINE void expect(uint32_t place) {
    check().expected = check().template at<SchemaType>(place);
    accepts_ = check().expected->accepts;
  }

  // A sink cannot stop the grammar, so this one skips the rest of the window.
  JSONLANE_INLINE void refuse(const Fault& fault) {
    check().fault = fault;
    accepts_ = kSkipsAnything;
    free_depth_ = SIZE_MAX / 2;
  }

  JSONLANE_INLINE void mismatch(const uint8_t* at) {
    refuse({Problem::kMismatch, State::kItem, offset(at), offset(at), accepts_});
  }

  // Whether a scalar of this kind goes to the inner sink as it is.
  JSONLANE_INLINE bool takes(uint32_t kind, const uint8_t* begin, const uint8_t* end) {
    if (accepts_ == kSkipsAnything) return false;
    if ((accepts_ & kBuildsAnything) != 0) return true;
    if (free_depth_ > 0) return false;
    if (JSONLANE_LIKELY((accepts_ & kind) != 0)) return true;
    if ((accepts_ & kCopiesAnything) != 0) {
      inner_.as_text(begin, end);
    } else {
      mismatch(begin);
    }
    return false;
  }

  // Whether the inner sink is to open a container.
  JSONLANE_INLINE bool open(uint32_t kinds, const uint8_t* at) {
    if (accepts_ >= kBuildsAnything) {
      if (free_depth_++ == 0) check().copy_from = offset(at);
      return (accepts_ & kBuildsAnything) != 0;
    }
    if (JSONLANE_UNLIKELY((accepts_ & kinds) == 0)) {
      mismatch(at);
      return false;
    }
    check().open(check().expected);
    if ((accepts_ & kAcceptsShape) == 0) expect(check().expected->inner);
    return true;
  }

  JSONLANE_INLINE bool close_free(const uint8_t* at) {
    if (--free_depth_ == 0 && (accepts_ & kCopiesAnything) != 0) {
      inner_.as_text(scanner_.text + check().copy_from, at + 1);
    }
    return (accepts_ & kBuildsAnything) != 0;
  }

  JSONLANE_INLINE void close_level() {
    check().levels.pop_back();
    if (!check().levels.empty() && !is_in_shape()) expect(check().levels.back().type->inner);
  }

  JSONLANE_INLINE uint32_t find_field(const SchemaCheck::Level& level, const uint8_t* begin, const uint8_t* end) const {
    const SchemaType& shape = *level.type;
    const size_t size = distance(begin, end);
    const uint8_t* const limit = scanner_.text + scanner_.reach;
    if (JSONLANE_UNLIKELY(has_backslash(begin, size, limit))) {
      return check().find(shape, unescape(begin, end, check().scratch));
    }
    // The first byte of an empty key is its closing quote.
    if ((load_as<uint64_t>(shape.sieve) >> ((size + size_t{7} * *begin) % 64) & 1) == 0) return SchemaCheck::kNoField;
    const SchemaField& guess = check().template at<SchemaField>(shape.fields)[level.guess];
    if (guess.size == size && same_bytes(check().template at<uint8_t>(guess.name), begin, size, limit)) {
      return level.guess;
    }
    return check().find(shape, {reinterpret_cast<const char*>(begin), size});
  }

  Scanner& scanner_;
  Inner inner_;
  uint32_t accepts_;
  size_t free_depth_;
};

// Reads one window through the scanner's schema into an Inner.
template <class Inner, class... Targets>
void read_typed_window(Scanner& scanner, Targets&... targets) {
  read_window<SchemaFilter<Inner>>(scanner, targets...);
  scanner.overrule(scanner.schema.fault);
}

}  // namespace jsonlane::JSONLANE_TARGET
