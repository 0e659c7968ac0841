#include "core/stream/record_reader.h"

#include <utility>

namespace jsonlane {
namespace {

constexpr size_t kBatchesBeforePause = 16;

}  // namespace

void RecordReader::begin_pass(std::span<const uint8_t> text, Harvest& harvest) {
  harvest_ = &harvest;
  if (!is_paused_) {
    scanner.supply(text.data(), text.size(), true);
    scanner.start(settings.kernel->index, settings.scan, 0);
  }
  if (settings.product != Product::kValues) return;
  if (!tape_) {
    memory_.reset(new TapeMemory);  // not cleared, so that pages are touched only as they are needed
    tape_ = std::make_unique<ValueTape>(*memory_);
  }
  tape_->big_ints = settings.big_ints;
  if (!is_paused_) tape_->reset();
  tape_->begin_batch();
  batch_bytes_ = 0;
}

void RecordReader::end_pass() {
  if (settings.product != Product::kValues) return;
  tape_->spill();
  if (tape_->word_count() > 0) harvest_->batches.freeze(*tape_);
}

void RecordReader::restart(size_t start, size_t end) {
  scanner.size = end;
  scanner.restart(start);
}

bool RecordReader::read(size_t start, size_t end) {
  NodeTape& nodes = harvest_->nodes;
  const size_t node_count = nodes.count;
  const bool is_new = !std::exchange(is_paused_, false);
  if (is_new) restart(start, end);
  if (settings.product == Product::kValues) {
    if (is_new && end - start >= settings.weighs_from) {
      if (!fits()) return false;
      restart(start, end);
    }
    read_values();
  } else if (settings.product == Product::kNodes) {
    while (is_running() && nodes.count <= kMostNodeWords) settings.kernel->read_nodes(scanner, nodes);
  } else {
    while (is_running()) settings.kernel->validate_window(scanner);
  }
  if (scanner.status == Status::kDone && nodes.count <= kMostNodeWords) return true;
  nodes.count = node_count;
  return false;
}

bool RecordReader::fits() {
  const auto scale = std::make_unique<Scale>(settings.limits);
  while (is_running()) weigh_window(scanner, *scale);
  if (scanner.status != Status::kDone) return false;
  harvest_->heaviest = std::max(harvest_->heaviest, scale->weight());
  return true;
}

void RecordReader::read_values() {
  const auto read = settings.scan.has_schema ? settings.kernel->read_typed_values : settings.kernel->read_values;
  ValueTape& tape = *tape_;
  tape.begin_document();
  do {
    // A value that is whole may yet be taken back, if something follows it, so it must stay pending.
    if ((tape.is_full() || batch_bytes_ >= kBatchBytes) && scanner.state != State::kEnd) {
      next_batch();
      is_paused_ = settings.may_pause && harvest_->batches.size() >= kBatchesBeforePause;
      if (is_paused_) return;
    }
    const size_t from = scanner.cursor;
    read(scanner, tape);
    batch_bytes_ += scanner.window_end - from;
  } while (is_running());
  if (scanner.status != Status::kDone) tape.abandon_document();
}

void RecordReader::next_batch() {
  end_pass();
  tape_->begin_batch();
  batch_bytes_ = 0;
}

}  // namespace jsonlane
