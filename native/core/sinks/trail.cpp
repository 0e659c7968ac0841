#include "core/sinks/trail.h"

#include "core/sinks/portable.h"

namespace jsonlane {
namespace {

// Keys can be too long for the JS heap, or for a JS string.
constexpr size_t kLongestPointer = size_t{1} << 20;

class TrailSink : public NullSink {
 public:
  TrailSink(const Scanner& scanner, Trail& trail) : NullSink(scanner), text_(scanner.text), trail_(trail) {}

  void open_object(const uint8_t* /*at*/) { trail_.open(true); }
  void open_array(const uint8_t* /*at*/) { trail_.open(false); }
  void close_object(const uint8_t* /*at*/) { trail_.close(); }
  void close_array(const uint8_t* /*at*/) { trail_.close(); }
  void key(const uint8_t* begin, const uint8_t* end) { trail_.set_key(distance(text_, begin), distance(text_, end)); }
  void string(const uint8_t* /*begin*/, const uint8_t* /*end*/) { trail_.end_value(); }
  void number(const Number& /*number*/) { trail_.end_value(); }
  void literal(Literal /*literal*/, const uint8_t* /*at*/) { trail_.end_value(); }

 private:
  const uint8_t* text_;
  Trail& trail_;
};

}  // namespace

void Trail::copy_keys(const uint8_t* text) {
  copied_keys.resize(steps.size());
  for (size_t i = 0; i < steps.size(); ++i) {
    if (!steps[i].is_key_copied) copied_keys[i] = unescape(text + steps[i].key_begin, text + steps[i].key_end);
    steps[i].is_key_copied = true;
  }
}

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
    const Step& step = steps[i];
    for (const char16_t unit :
         step.is_key_copied ? copied_keys[i] : unescape(text + step.key_begin, text + step.key_end)) {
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
