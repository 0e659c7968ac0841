#include "core/sinks/source_sinks.h"

#include "core/sinks/portable.h"
#include "core/sinks/schema_filter.h"
#include "core/sinks/value_sink.h"

namespace jsonlane {
namespace {

class NumberTextSink : public NullSink {
 public:
  NumberTextSink(const Scanner& scanner, ValueTape& tape) : NullSink(scanner), tape_(tape) {}

  void number(const Number& number) {
    *tape_.cursor.top++ = tape_.add_slot(SlotKind::kSource, number.begin, number.end);
  }

 private:
  ValueTape& tape_;
};

struct GivenNumberSink : portable::ValueSink {
  using ValueSink::ValueSink;

  void number(const Number& number) { push_slot(SlotKind::kGiven, number.begin, number.begin); }
};

struct SourceSink : portable::ValueSink {
  using ValueSink::ValueSink;

  void string(const uint8_t* begin, const uint8_t* end) { push_slot(SlotKind::kSource, begin - 1, end + 1); }
  void number(const Number& number) { push_slot(SlotKind::kSource, number.begin, number.end); }
  void literal(Literal literal, const uint8_t* at) { push_slot(SlotKind::kSource, at, at + spelling(literal).size()); }
};

}  // namespace

void read_number_texts(Scanner& scanner, ValueTape& tape) { portable::read_window<NumberTextSink>(scanner, tape); }

void read_with_given_numbers(Scanner& scanner, ValueTape& tape) {
  portable::read_window<GivenNumberSink>(scanner, tape);
}

void check_typed_window(Scanner& scanner) { portable::read_typed_window<NullSink>(scanner); }

void read_sources(Scanner& scanner, ValueTape& tape) { portable::read_window<SourceSink>(scanner, tape); }

}  // namespace jsonlane
