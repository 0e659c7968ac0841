#include "core/read_ahead.h"

#include <chrono>
#include <system_error>

namespace jsonlane {
namespace {

// The threads overlap only between the first batch and the last, so a document needs a good few.
constexpr size_t kLeastBatches = 12;

// Waking a thread takes tens of microseconds, which is as long as most waits.
constexpr std::chrono::microseconds kLongestSpin{100};

// No batch takes this long, unless its thread has lost its core.
constexpr std::chrono::milliseconds kLongestWait{2};

// Reading this much takes tens of milliseconds, beside which one more failure costs little.
constexpr size_t kLongestRest = size_t{16} << 20;

}  // namespace

ReadAhead::~ReadAhead() {
  if (!helper_.joinable()) return;
  has_text_ = false;
  is_closing_ = true;
  wake();
  helper_.join();
}

bool ReadAhead::takes_turn() {
  if (rest_left_ == 0) return true;
  rest_left_ -= std::min(rest_left_, scanner_.size);
  return false;
}

void ReadAhead::take_stock() {
  // One hold-up is nothing beside a long document.
  const bool has_helped = 2 * unhelped_ <= taken_ && (!was_held_up_ || taken_ > 8 * kLeastBatches);
  rest_left_ = has_helped ? 0 : rest_;
  rest_ = has_helped ? rest_ * 7 / 8 : std::min(2 * rest_ + scanner_.size, kLongestRest);
}

void ReadAhead::start(WindowReader* read) {
  if (!private_) {
    private_.reset(new TapeMemory);  // not cleared, so that pages are touched only as they are needed
    try {
      helper_ = std::thread([this] { help(); });
    } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): the owner then reads every batch
    }
  }
  read_ = read;
  batch_bytes_ = std::clamp((scanner_.size - scanner_.cursor) / kLeastBatches, kWindowSize, kBatchBytes);
  tape_.move_to(*private_);
  written_ = released_ = taken_ = unhelped_ = 0;
  was_held_up_ = false;
  has_text_ = is_started_ = true;
}

void ReadAhead::stop() {
  if (!is_started_) return;
  has_text_ = is_started_ = false;
  await([this] { return !is_claimed_; });
  tape_.move_to(shared_);
}

Batch ReadAhead::next(Ending& ending) {
  released_ = taken_;
  if (written_ - taken_ == kRingSize / 2) wake();
  while (written_ == taken_) {
    if (try_claim()) {
      wake();
      if (written_ == taken_) {
        write_entry();
        ++unhelped_;
      }
      release_claim();
    } else {
      const auto since = std::chrono::steady_clock::now();
      await([this] { return written_ != taken_ || !is_claimed_; });
      was_held_up_ |= std::chrono::steady_clock::now() - since > kLongestWait;
    }
  }
  Entry& entry = ring_[taken_++ % kRingSize];
  ending = entry.ending;
  if (ending.outcome == Outcome::kOneValue) take_stock();
  if (ending.outcome != Outcome::kMore) stop();
  if (entry.is_out_of_memory) throw std::bad_alloc();
  return entry.freezer.thaw(0, shared_);
}

void ReadAhead::write_entry() {
  Entry& entry = ring_[written_ % kRingSize];
  entry.freezer.clear();
  entry.is_out_of_memory = false;
  try {
    entry.ending = fill_batch(scanner_, tape_, read_, batch_bytes_);
    entry.freezer.freeze(tape_);
  } catch (const std::exception&) {
    entry.ending.outcome = Outcome::kFault;
    entry.is_out_of_memory = true;
  }
  if (entry.ending.outcome != Outcome::kMore) has_text_ = false;
  ++written_;
}

void ReadAhead::release_claim() {
  is_claimed_ = false;
  wake();
}

void ReadAhead::wake() {
  // The other thread is then either asleep, or yet to look at what has changed.
  {
    const std::scoped_lock lock(mutex_);
  }
  has_changed_.notify_all();
}

template <class Condition>
void ReadAhead::await(Condition is_met) {
  const auto deadline = std::chrono::steady_clock::now() + kLongestSpin;
  while (!is_met()) {
    if (std::chrono::steady_clock::now() < deadline) {
      std::this_thread::yield();
    } else {
      std::unique_lock lock(mutex_);
      has_changed_.wait(lock, is_met);
      return;
    }
  }
}

void ReadAhead::help() {
  while (!is_closing_) {
    {
      std::unique_lock lock(mutex_);
      has_changed_.wait(lock, [this] { return is_closing_ || has_work(); });
    }
    await([this] { return !is_claimed_ || !has_work(); });
    if (!try_claim()) continue;
    while (has_work()) {
      write_entry();
      wake();
    }
    release_claim();
  }
}

}  // namespace jsonlane
