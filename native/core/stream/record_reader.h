// Reads one whole record at a time into a harvest, under the rules and the schema.
#pragma once

#include <atomic>
#include <memory>

#include "core/sinks/scale.h"
#include "core/stream/harvest.h"
#include "kernels/kernel.h"

namespace jsonlane {

// What becomes of the records.
enum class Product : uint32_t {
  kValues,
  kNodes,
  kBounds,   // they are only checked
  kNothing,  // there are none: the documents are checked as they go by
  kPrinted,  // the same, and laid out anew
};

class RecordReader {
 public:
  struct Settings {
    const Kernel* kernel = nullptr;
    ScanOptions scan;
    BigInts big_ints = BigInts::kDouble;
    Product product = Product::kValues;
    bool may_pause = false;
    Limits limits{};
    size_t weighs_from = SIZE_MAX;  // the size of a record whose value might not fit
  };

  explicit RecordReader(const std::atomic<bool>& is_cancelled) : is_cancelled_(is_cancelled) {}

  void begin_pass(std::span<const uint8_t> text, Harvest& harvest);

  // Returns false, having added nothing, unless [start, end) is one valid value that passes. Unless the text ends
  // there, the byte at `end` is not bare.
  bool read(size_t start, size_t end);

  // If `may_pause`, a long record's values are handed over a few batches at a time, so that JS can start on them.
  // `read` then returns false with this set, and is to be called again in the next pass, on the same text.
  bool is_paused() const { return is_paused_; }

  void give_up_pause() { is_paused_ = false; }

  void end_pass();

  Settings settings;
  Scanner scanner;

 private:
  void restart(size_t start, size_t end);
  bool is_running() const { return scanner.running() && !is_cancelled_.load(std::memory_order_relaxed); }
  bool fits();
  void read_values();
  void next_batch();

  const std::atomic<bool>& is_cancelled_;
  Harvest* harvest_ = nullptr;
  std::unique_ptr<TapeMemory> memory_;
  std::unique_ptr<ValueTape> tape_;
  size_t batch_bytes_ = 0;
  bool is_paused_ = false;
};

}  // namespace jsonlane
