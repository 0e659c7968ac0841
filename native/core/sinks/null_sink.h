// The sink that keeps nothing: with it, the grammar validates. Sinks that care for few events derive from it.
#pragma once

#include <string_view>

#include "core/number.h"
#include "core/scanner.h"

namespace jsonlane {

enum class Literal : uint8_t { kNull, kFalse, kTrue };

constexpr std::string_view spelling(Literal literal) {
  return literal == Literal::kNull ? "null" : literal == Literal::kFalse ? "false" : "true";
}

struct NullSink {
  explicit NullSink(const Scanner& /*scanner*/) {}

  void open_object(const uint8_t* /*at*/) {}
  void close_object(const uint8_t* /*at*/) {}
  void open_array(const uint8_t* /*at*/) {}
  void close_array(const uint8_t* /*at*/) {}
  void key(const uint8_t* /*begin*/, const uint8_t* /*end*/) {}
  void string(const uint8_t* /*begin*/, const uint8_t* /*end*/) {}
  void number(const Number& /*number*/) {}
  void literal(Literal /*literal*/, const uint8_t* /*at*/) {}
  void pause() {}

  // For a SchemaFilter.
  void field(uint32_t /*number*/) {}
  void close_shape(const SchemaCheck::Level& /*level*/) {}
  void as_double(const Number& /*number*/) {}
  void as_big_int(const Number& /*number*/) {}
  void as_text(const uint8_t* /*begin*/, const uint8_t* /*end*/) {}
};

}  // namespace jsonlane
