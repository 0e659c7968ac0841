#include "core/stream/splitter.h"

#include "core/characters.h"

namespace jsonlane {
namespace {

constexpr uint8_t kRecordSeparator = 0x1E;  // RFC 7464
constexpr size_t kContext = 256;            // on each side of a fault, for its message
constexpr size_t kFullEntries = 16384;
constexpr size_t kFullOutput = size_t{4} << 20;

constexpr size_t kFirstGlance = 256;
constexpr size_t kMostRereadings = 8;

size_t back(size_t offset, size_t count) { return offset - std::min(offset, count); }

}  // namespace

void Splitter::start(Settings settings) {
  settings_ = std::move(settings);
  is_cancelled_ = false;
  reader.settings.may_pause = settings_.framing == Framing::kSingle && settings_.path.empty();
  reader.give_up_pause();
  selector_.path = settings_.path;
  selector_.selects = reader.settings.product < Product::kNothing;
  // Rules are the reader's business, so that a record that breaks one still has an end, and can be skipped.
  const ScanOptions& scan = reader.settings.scan;
  const ScanOptions syntax = {.max_depth = scan.max_depth, .check_utf8 = scan.check_utf8};
  scanner_.start(reader.settings.kernel->index, selector_.selects ? syntax : scan, 0);
  printer_.reset();
  phase_ = Phase::kBetween;
  at_ = bare_to_ = keep_from_ = counted_ = 0;
  no_feed_ = {};
  doomed_.clear();
  position_ = {};
  has_document_ = may_take_comma_ = is_after_comma_ = false;
  is_on_new_line_ = are_lines_ = true;
}

PassEnd Splitter::run(std::span<const uint8_t> text, bool is_last, Harvest& harvest) {
  drop(keep_from_);
  text_ = text;
  is_last_ = is_last;
  harvest_ = &harvest;
  is_window_open_ = false;
  tried_to_ = printed_whole_ = 0;
  harvest.clear();
  reader.begin_pass(text, harvest);
  if (reader.settings.product == Product::kPrinted) {
    if (!printer_) printer_.emplace(harvest.printed, settings_.indent, UINT64_MAX);
    printer_->out = &harvest.printed;
    printer_->size = 0;
  }
  selector_.printer = printer_ ? &*printer_ : nullptr;

  bool has_text = true;
  while (has_text && phase_ != Phase::kOver) {
    if (is_cancelled_.load(std::memory_order_relaxed)) return PassEnd::kOver;
    const bool is_full = harvest.entries.size() >= kFullEntries || (printer_ && printer_->size >= kFullOutput);
    if (is_full && !(phase_ == Phase::kDocument && is_window_open_)) break;
    has_text = phase_ == Phase::kBetween    ? find_document()
               : phase_ == Phase::kDocument ? continue_document()
               : phase_ == Phase::kFaulted  ? report_fault()
                                            : skip_line();
    if (reader.is_paused()) return PassEnd::kFull;
  }

  reader.end_pass();
  if (printer_) harvest.printed_size = printer_->size;
  if (phase_ == Phase::kOver) return PassEnd::kOver;
  if (phase_ == Phase::kDocument) selector_.trail.copy_keys(text.data());
  count_to(held_from());
  keep_from_ = back(counted_, kContext);
  return has_text ? PassEnd::kFull : PassEnd::kStarved;
}

// Offsets before the kept text become 0. Nothing is read there.
void Splitter::drop(size_t count) {
  for (size_t* offset : {&at_, &bare_to_, &counted_, &no_feed_.start, &no_feed_.end, &scanner_.cursor,
                         &selector_.value_end, &fault_.fault.offset, &fault_.fault.read_to}) {
    *offset = back(*offset, count);
  }
  scanner_.string_start = std::max<size_t>(1, back(scanner_.string_start, count));
  if (selector_.record_start) *selector_.record_start = back(*selector_.record_start, count);
  for (Span& span : selector_.found) span = {back(span.start, count), back(span.end, count)};
  for (size_t& start : doomed_) start = back(start, count);
  keep_from_ = 0;
}

size_t Splitter::held_from() const {
  if (phase_ != Phase::kDocument || (selector_.selects && settings_.path.empty())) return at_;
  if (selector_.record_start) return *selector_.record_start;
  const bool needs_string = printer_ || scanner_.options.forbid_lone_surrogates || selector_.is_at_record();
  const bool is_held = scanner_.state == State::kRestOfKey || (scanner_.state == State::kRestOfString && needs_string);
  return is_held ? scanner_.string_start - 1 : scanner_.cursor;
}

void Splitter::count_to(size_t offset) {
  if (offset <= counted_) return;
  reader.settings.kernel->advance(position_, text_.data() + counted_, offset - counted_);
  counted_ = offset;
}

void Splitter::add_entry(Span span, uint32_t kind, size_t node) {
  count_to(span.start);
  harvest_->entries.push_back({static_cast<uint32_t>(span.start), static_cast<uint32_t>(span.end), kind,
                               static_cast<uint32_t>(node), static_cast<double>(position_.line),
                               static_cast<double>(position_.column)});
}

// The text's size if there is none. It remembers, so that a long line is searched once.
size_t Splitter::next_line_feed(size_t from) {
  if (from < no_feed_.start || from > no_feed_.end) no_feed_ = {from, from};
  const void* const feed = std::memchr(text_.data() + no_feed_.end, '\n', text_.size() - no_feed_.end);
  no_feed_.end = feed == nullptr ? text_.size() : distance(text_.data(), static_cast<const uint8_t*>(feed));
  return no_feed_.end;
}

bool Splitter::find_document() {
  const bool is_auto = settings_.framing == Framing::kAuto;
  for (; at_ < text_.size(); ++at_) {
    const uint8_t c = text_[at_];
    if (c == '\n') {
      is_on_new_line_ = true;
    } else if (c == ',' && may_take_comma_) {
      may_take_comma_ = false;
      is_after_comma_ = true;
    } else if (!is_space(c) && !(c == kRecordSeparator && is_auto)) {
      break;
    }
  }
  if (at_ == text_.size()) {
    if (!is_last_) return false;
    if (!is_after_comma_ && settings_.framing != Framing::kSingle) {
      phase_ = Phase::kOver;
      return true;
    }
  } else if (!is_on_new_line_) {
    are_lines_ = false;
  }
  if (settings_.spreads_arrays && at_ < text_.size() && text_[at_] != '[') {
    settings_.spreads_arrays = false;
    settings_.path.clear();
    selector_.path.clear();
  }
  if (!try_line() && !reader.is_paused()) open_document(is_doomed() ? Framing::kLines : settings_.framing);
  return true;
}

bool Splitter::try_line() {
  if (!selector_.selects || !settings_.path.empty() || at_ < tried_to_) return false;
  const size_t line_end = settings_.framing == Framing::kSingle ? text_.size() : next_line_feed(at_);
  tried_to_ = line_end;
  if (line_end == text_.size() && !is_last_) return false;
  size_t end = line_end;
  while (end > at_ && is_space(text_[end - 1])) --end;
  if (end > at_ && text_[end - 1] == ',' && settings_.framing == Framing::kAuto) --end;
  const size_t node = harvest_->nodes.count;
  if (end == at_ || is_space(text_[end - 1]) || end - at_ > settings_.max_bytes || !reader.read(at_, end)) return false;
  add_entry({at_, end}, kGoodRecord, node);
  end_document(end);
  return true;
}

// Whether a bad document would be skipped as a line, although the framing is kAuto.
bool Splitter::may_skip_line() const {
  return settings_.on_fault != OnFault::kStop && settings_.framing == Framing::kAuto && selector_.selects &&
         settings_.path.empty() && has_document_ && are_lines_;
}

bool Splitter::is_doomed() {
  while (!doomed_.empty() && doomed_.back() < at_) doomed_.pop_back();
  return !doomed_.empty() && doomed_.back() == at_ && may_skip_line();
}

// A document that starts at a container which is open at this fault would be read all the way to it again, and lines
// that each leave one open would take time in proportion to their depth. The text is valid up to the fault.
void Splitter::doom_open_containers(const Fault& fault) {
  const size_t valid_to = fault.problem == Problem::kLongRecord ? text_.size() : fault.offset;
  const size_t end = std::min<uint64_t>(valid_to, at_ + settings_.max_bytes);
  if (next_line_feed(at_) >= end) return;
  doomed_.clear();
  bool in_string = false;
  for (size_t i = at_; i < end; ++i) {
    const uint8_t c = text_[i];
    if (c == '"') in_string = !in_string;
    if (c == '\\') ++i;
    if (in_string) continue;
    if (c == '[' || c == '{') doomed_.push_back(i);
    if ((c == ']' || c == '}') && !doomed_.empty()) doomed_.pop_back();
  }
  // Past a limit, an inner one may yet be a good record. A few can have that chance.
  if (doomed_.size() <= kMostRereadings) doomed_.clear();
  std::ranges::reverse(doomed_);
}

void Splitter::open_document(Framing framing) {
  // Bad lines may come one after another, and each would otherwise have a whole window indexed for it.
  glance_ = framing == Framing::kAuto && may_skip_line() ? kFirstGlance : kWindowSize;
  phase_ = Phase::kDocument;
  framing_ = framing;
  bare_to_ = 0;
  selector_.start_document();
  scanner_.options.has_followers = framing == Framing::kAuto;
  is_window_open_ = is_window_open_ && framing == Framing::kAuto && scanner_.restart_in_window(at_);
  if (!is_window_open_) scanner_.restart(at_);
}

// Returns false if the scanner would only find that it needs more.
bool Splitter::supply_scanner() {
  size_t end = framing_ == Framing::kLines ? next_line_feed(scanner_.cursor) : text_.size();
  if (glance_ < kWindowSize) {
    const size_t near = std::max(at_, scanner_.cursor) + glance_;
    glance_ *= 2;
    if (near < end) {
      scanner_.supply(text_.data(), near, false);
      return true;
    }
  }
  const bool is_whole = end < text_.size() || is_last_;
  if (framing_ == Framing::kLines && end > scanner_.cursor && text_[end - 1] == '\r') --end;
  if (scanner_.status == Status::kStarved && !is_whole && bare_to_ > 0) {
    while (bare_to_ < end && is_digit(text_[bare_to_])) ++bare_to_;
    if (bare_to_ == end) return false;
  }
  scanner_.supply(text_.data(), end, is_whole);
  return true;
}

bool Splitter::continue_document() {
  const bool has_text = is_window_open_ || supply_scanner();
  if (has_text) {
    if (!is_window_open_) scanner_.open_window();
    select_in_tokens(scanner_, selector_);
    is_window_open_ = scanner_.running() && scanner_.state == State::kEnd && framing_ == Framing::kAuto;
    if (!is_window_open_) scanner_.close_window();
  }
  const bool is_whole = is_window_open_ || scanner_.status == Status::kDone;
  // A line is a record only once nothing else has turned up on it.
  if ((is_whole || !settings_.path.empty()) && !take_records()) return true;
  if (is_whole) {
    if (settings_.on_fault != OnFault::kStop && next_line_feed(at_) < selector_.value_end) are_lines_ = false;
    end_document(framing_ == Framing::kAuto ? selector_.value_end : scanner_.size);
    return true;
  }

  const bool has_glanced = has_text && framing_ == Framing::kAuto && scanner_.size < text_.size();
  if (holds_too_much(has_glanced ? scanner_.size : text_.size())) {
    fail({Problem::kLongRecord, State::kDocument, held_from(), held_from()});
  } else if (scanner_.status == Status::kFailed) {
    fail(scanner_.fault);
  } else if (scanner_.status == Status::kStarved && !has_glanced) {
    if (has_text) bare_to_ = scanner_.size - scanner_.cursor > kContext ? scanner_.size : 0;
    return false;
  }
  return true;
}

// A record is too long as soon as it is valid past the limit, wherever the text was cut.
bool Splitter::holds_too_much(size_t supplied_to) const {
  const bool has_failed = scanner_.status == Status::kFailed;
  const size_t held = held_from();
  const bool is_in_record = (selector_.selects && settings_.path.empty()) || selector_.record_start ||
                            (scanner_.state == State::kRestOfString && selector_.is_at_record());
  const size_t valid_to = scanner_.state == State::kEnd ? selector_.value_end
                          : has_failed                  ? scanner_.fault.offset
                                                        : scanner_.cursor;
  if (is_in_record && back(valid_to, held) > settings_.max_bytes) return true;
  // What else may be held is a key, an unfinished number, or the white space after a line's record.
  const size_t seen_to = scanner_.status == Status::kStarved ? supplied_to : scanner_.cursor;
  return !has_failed && back(seen_to, held) > settings_.max_bytes + kWindowSize;
}

// Returns false if one is too long.
bool Splitter::take_records() {
  for (const Span span : selector_.found) {
    // A number at which its document is cut off may have lost digits.
    if (!settings_.path.empty() && span.end == scanner_.size && is_digit(text_[span.end - 1])) break;
    if (span.end - span.start > settings_.max_bytes) {
      fail({Problem::kLongRecord, State::kDocument, span.start, span.start});
      return false;
    }
    const size_t node = harvest_->nodes.count;
    add_entry(span, reader.read(span.start, span.end) ? kGoodRecord : kRefusedRecord, node);
  }
  selector_.found.clear();
  return true;
}

void Splitter::end_document(size_t end) {
  at_ = end;
  phase_ = settings_.framing == Framing::kSingle ? Phase::kOver : Phase::kBetween;
  has_document_ = true;
  may_take_comma_ = settings_.framing == Framing::kAuto;
  is_after_comma_ = is_on_new_line_ = false;
  if (!printer_) return;
  printer_->end_document();
  printed_whole_ = printer_->size;
}

void Splitter::fail(const Fault& fault) {
  is_window_open_ = false;
  const bool skips = settings_.on_fault != OnFault::kStop;
  const bool is_whole_document = selector_.selects && settings_.path.empty();
  if (framing_ == Framing::kAuto && may_skip_line()) {
    doom_open_containers(fault);
    // Records are lines here, so the fault is the one that its first line has, read alone.
    return open_document(Framing::kLines);
  }
  if (!is_whole_document) at_ = std::min(selector_.record_start.value_or(fault.offset), fault.offset);
  phase_ = Phase::kFaulted;
  fault_ = {fault, {}, {}, 0, skips && framing_ == Framing::kLines};
  const bool is_wanted = !fault_.is_skipped || settings_.on_fault == OnFault::kReport;
  if (is_wanted && fault.problem != Problem::kLongRecord) {
    fault_.pointer = selector_.trail.pointer(text_.data(), fault.state);
  }
  selector_.found.clear();
  if (printer_) printer_->size = printed_whole_;
}

// What a message says depends on what follows the fault, so this waits for the rest of its line, or enough of it.
bool Splitter::report_fault() {
  const size_t offset = fault_.fault.offset;
  const size_t line_end = next_line_feed(offset);
  const bool wants_line = fault_.is_skipped && settings_.on_fault == OnFault::kReport;
  const size_t enough = std::max<uint64_t>(offset + kContext, wants_line ? at_ + settings_.max_bytes : 0);
  if (line_end == text_.size() && line_end < enough && !is_last_) return false;

  const size_t end = std::min(line_end, enough);
  const bool has_return = end == line_end && end > at_ && text_[end - 1] == '\r';
  add_entry({at_, end - (has_return ? 1 : 0)}, kFirstFault + static_cast<uint32_t>(harvest_->faults.size()), 0);
  count_to(offset);
  fault_.position = position_;
  fault_.context_end = std::min({line_end + 1, offset + kContext, text_.size()});
  harvest_->faults.push_back(fault_);
  at_ = end;
  phase_ = fault_.is_skipped ? Phase::kSkippingLine : Phase::kOver;
  return true;
}

bool Splitter::skip_line() {
  at_ = next_line_feed(at_);
  if (at_ == text_.size() && !is_last_) return false;
  phase_ = Phase::kBetween;
  may_take_comma_ = is_after_comma_ = false;
  return true;
}

}  // namespace jsonlane
