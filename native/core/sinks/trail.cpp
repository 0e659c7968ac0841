#include "core/sinks/trail.h"

#include "core/sinks/portable.h"

namespace jsonlane {
namespace {

// Keys can be too long for the JS heap, or for a JS string.
constexpr size_t kLongestPointer = size_t{1} << 20;

class TrailSink : public NullSink {
 public:
  TrailSink(const Scanner& scanner, Trail& trail) : NullSink(scanner), text_(scanner.text), steps_(trail.steps) {}

  void open_object(const uint8_t* /*at*/) { steps_.push_back({true, 0, 0, 0}); }
  void open_array(const uint8_t* /*at*/) { steps_.push_back({false, 0, 0, 0}); }
  void close_object(const uint8_t* at) { close_array(at); }
  void close_array(const uint8_t* /*at*/) {
    steps_.pop_back();
    end_value();
  }

  void key(const uint8_t* begin, const uint8_t* end) {
    steps_.back().key_begin = distance(text_, begin);
    steps_.back().key_end = distance(text_, end);
  }

  void string(const uint8_t* /*begin*/, const uint8_t* /*end*/) { end_value(); }
  void number(const Number& /*number*/) { end_value(); }
  void literal(Literal /*literal*/, const uint8_t* /*at*/) { end_value(); }

 private:
  void end_value() {
    if (!steps_.empty()) ++steps_.back().index;
  }

  const uint8_t* text_;
  std::vector<Trail::Step>& steps_;
};

}  // namespace

std::u16string Trail::pointer(const uint8_t* text, State state) const {
  const bool is_in_value = state == State::kFirstItem || state == State::kItem || state == State::kColon ||
                           state == State::kMember || state == State::kRestOfString;
  std::u16string pointer;
  for (size_t i = 0; i + (is_in_value ? 0 : 1) < steps.size(); ++i) {
    if (pointer.size() + (steps[i].key_end - steps[i].key_begin) > kLongestPointer) break;
    pointer += u'/';
    if (!steps[i].is_object) {
      for (const char digit : std::to_string(steps[i].index)) pointer += static_cast<char16_t>(digit);
      continue;
    }
    for (const char16_t unit : unescape(text + steps[i].key_begin, text + steps[i].key_end)) {
      if (unit == '~' || unit == '/') {
        pointer += unit == '~' ? u"~0" : u"~1";
      } else {
        pointer += unit;
      }
    }
  }
  return pointer;
}

void follow_window(Scanner& scanner, Trail& trail) { portable::read_window<TrailSink>(scanner, trail); }

}  // namespace jsonlane
