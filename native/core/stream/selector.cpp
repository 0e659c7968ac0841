#include "core/stream/selector.h"

#include "core/sinks/portable.h"
#include "core/sinks/print_sink.h"

namespace jsonlane {

void Selector::start_document() {
  trail.steps.clear();
  path_depth = 0;
  record_start.reset();
  found.clear();
}

bool Selector::is_on_path() const {
  if (path_depth != trail.steps.size()) return false;
  if (path_depth == 0) return true;
  const PathStep& step = path[path_depth - 1];
  const Trail::Step& container = trail.steps.back();
  if (step.kind == PathStep::Kind::kAny) return true;
  return container.is_object ? key_matches : step.kind == PathStep::Kind::kIndex && step.index == container.index;
}

namespace {

// Passes every event on to an Inner as well.
template <class Inner>
class SelectorSink {
 public:
  template <class... Targets>
  SelectorSink(const Scanner& scanner, Selector& selector, Targets&... targets)
      : text_(scanner.text), to_(selector), inner_(scanner, targets...) {}

  void open_object(const uint8_t* at) {
    open(true, at);
    inner_.open_object(at);
  }

  void open_array(const uint8_t* at) {
    open(false, at);
    inner_.open_array(at);
  }

  void close_object(const uint8_t* at) {
    close(at);
    inner_.close_object(at);
  }

  void close_array(const uint8_t* at) {
    close(at);
    inner_.close_array(at);
  }

  void key(const uint8_t* begin, const uint8_t* end) {
    to_.trail.set_key(offset(begin), offset(end));
    if (to_.path_depth == to_.trail.steps.size()) {
      const PathStep& step = to_.path[to_.path_depth - 1];
      to_.key_matches = step.kind == PathStep::Kind::kName && unescape(begin, end, to_.scratch) == step.name;
    }
    inner_.key(begin, end);
  }

  void string(const uint8_t* begin, const uint8_t* end) {
    scalar(begin - 1, end + 1);
    inner_.string(begin, end);
  }

  void number(const Number& number) {
    scalar(number.begin, number.end);
    inner_.number(number);
  }

  void literal(Literal literal, const uint8_t* at) {
    scalar(at, at + spelling(literal).size());
    inner_.literal(literal, at);
  }

  void pause() {}

 private:
  size_t offset(const uint8_t* p) const { return distance(text_, p); }

  void open(bool is_object, const uint8_t* at) {
    if (to_.selects && to_.is_on_path()) {
      if (to_.path_depth == to_.path.size()) {
        to_.record_start = offset(at);
      } else {
        ++to_.path_depth;
      }
    }
    to_.trail.open(is_object);
  }

  void close(const uint8_t* at) {
    to_.trail.close();
    to_.value_end = offset(at + 1);
    const size_t depth = to_.trail.steps.size();
    if (to_.record_start && depth == to_.path.size()) {
      to_.found.push_back({*to_.record_start, to_.value_end});
      to_.record_start.reset();
    }
    to_.path_depth = std::min(to_.path_depth, depth);
  }

  void scalar(const uint8_t* begin, const uint8_t* end) {
    to_.value_end = offset(end);
    if (to_.is_at_record()) to_.found.push_back({offset(begin), to_.value_end});
    to_.trail.end_value();
  }

  const uint8_t* text_;
  Selector& to_;
  Inner inner_;
};

}  // namespace

void select_in_tokens(Scanner& scanner, Selector& selector) {
  if (selector.printer != nullptr) {
    portable::read_tokens<SelectorSink<PrintSink>>(scanner, selector, *selector.printer);
  } else {
    portable::read_tokens<SelectorSink<NullSink>>(scanner, selector);
  }
}

}  // namespace jsonlane
