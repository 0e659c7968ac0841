// Reads a large document's batches on a second thread, while JS builds the earlier ones.
//
// Whichever thread holds the claim has the scanner and the tape. The owner never waits for the other to start: when no
// batch is ready and the claim is free, it reads the next one itself. Where no core is free the second thread only gets
// in the way, so after a document that it did not help with, it sits out more and more of the next ones.
#pragma once

#include <array>
#include <atomic>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <thread>

#include "core/documents.h"
#include "core/freezer.h"

namespace jsonlane {

// All its functions are for one thread, the owner's.
class ReadAhead {
 public:
  ReadAhead(Scanner& scanner, ValueTape& tape) : scanner_(scanner), tape_(tape), shared_(*tape.memory) {}
  ReadAhead(const ReadAhead&) = delete;
  ReadAhead& operator=(const ReadAhead&) = delete;
  ~ReadAhead();

  // Whether to use it for the next document.
  bool takes_turn();

  // Takes the running scanner and the tape over. Until `stop`, nothing else may touch them, and the text must stay put.
  void start(WindowReader* read);

  bool is_started() const { return is_started_; }

  // Puts the next batch in the tape's own memory. Its slots last until the next call. Stops after the last.
  Batch next(Ending& ending);

  // Gives the scanner and the tape back. Layouts that JS has not been given may be in the tape's tree by then.
  void stop();

 private:
  static constexpr size_t kRingSize = 8;

  struct Entry {
    Freezer freezer;
    Ending ending{};
    bool is_out_of_memory = false;
  };

  bool has_work() const { return has_text_ && written_ - released_ < kRingSize; }
  bool try_claim() { return !is_claimed_ && !is_claimed_.exchange(true); }
  void release_claim();
  void take_stock();
  void write_entry();
  void wake();
  void help();
  template <class Condition>
  void await(Condition is_met);

  Scanner& scanner_;
  ValueTape& tape_;
  TapeMemory& shared_;
  std::unique_ptr<TapeMemory> private_;
  WindowReader* read_ = nullptr;
  size_t batch_bytes_ = 0;
  size_t taken_ = 0;
  bool is_started_ = false;
  size_t unhelped_ = 0;  // batches of this document that the owner read itself
  bool was_held_up_ = false;
  size_t rest_ = 0;  // how many bytes of documents it sits out after the next failure
  size_t rest_left_ = 0;
  std::array<Entry, kRingSize> ring_;

  std::atomic<bool> is_claimed_ = false;
  std::atomic<bool> has_text_ = false;
  std::atomic<bool> is_closing_ = false;
  std::atomic<size_t> written_ = 0;
  std::atomic<size_t> released_ = 0;
  std::mutex mutex_;
  std::condition_variable has_changed_;
  std::thread helper_;
};

}  // namespace jsonlane
