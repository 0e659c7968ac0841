// Reading ahead on a second thread gives the batches that one thread gives, and lets go of the text when it is stopped.
#include "core/read_ahead.h"
#include "tape.h"

namespace jsonlane::fuzz {
namespace {

struct Expected {
  size_t double_count;
  Transcript transcript;
};

// One text and its settings, which are read twice.
struct Job {
  void start(Scanner& scanner) const {
    scanner.supply(text.data(), text.size(), true);
    scanner.start(kernel.index, options, 0);
    fresh_tape().big_ints = big_ints;
  }

  WindowReader* reader() const { return options.has_schema ? kernel.read_typed_values : kernel.read_values; }

  Transcript describe(const Batch& batch, Ending ending, const TapeMemory& memory, size_t double_count) const {
    Transcript out;
    out.add(ending.outcome, ending.value, batch.place_count);
    for (const Slot& slot : batch.slots) add_slot(out, kernel, slot, text.data() + text.size());
    out.add_all(memory.words, batch.word_count);
    out.add_all(memory.doubles, double_count);
    return out;
  }

  const Kernel& kernel;
  ScanOptions options;
  BigInts big_ints;
  std::vector<uint8_t> text;
};

// A trial's text is short enough that reading ahead makes a batch of each window.
std::vector<Expected> read_alone(const Job& job, Scanner& scanner, ValueTape& tape) {
  std::vector<Expected> batches;
  job.start(scanner);
  while (scanner.running()) {
    const Ending ending = fill_batch(scanner, tape, job.reader(), kWindowSize);
    const size_t double_count = distance(tape.memory->doubles, tape.cursor.real);
    batches.push_back({double_count, job.describe(tape.batch(), ending, *tape.memory, double_count)});
  }
  return batches;
}

void run(Trial& trial) {
  // As in an engine, one thread serves text after text.
  static Scanner scanner;
  static ValueTape& tape = fresh_tape();
  static const TapeMemory& memory = *tape.memory;
  static ReadAhead read_ahead(scanner, tape);

  ScanOptions options = trial.choose_options();
  options.has_schema = trial.choose(4) == 3;
  if (options.has_schema) scanner.schema.load(schema_program(trial.choose(256)));
  const Kernel& kernel = *kernels()[trial.choose(kernels().size())];
  const Job job = {kernel, options, static_cast<BigInts>(trial.choose(3)), {trial.text().begin(), trial.text().end()}};
  const size_t wanted = trial.choose(64);
  const size_t pauses = trial.choose(256);

  const std::vector<Expected> batches = read_alone(job, scanner, tape);
  const Fault fault = scanner.fault;

  job.start(scanner);
  read_ahead.start(job.reader());
  for (size_t i = 0; i < std::min(wanted, batches.size()); ++i) {
    Ending ending{};
    const Batch batch = read_ahead.next(ending);
    // The other thread then gets further ahead, while this batch is still in use.
    if ((pauses >> i % 8 & 1) != 0) std::this_thread::sleep_for(std::chrono::microseconds(50));
    require_same(batches[i].transcript, job.describe(batch, ending, memory, batches[i].double_count), trial,
                 "two threads give the batches that one gives");
  }
  require(read_ahead.is_started() == (wanted < batches.size()), "it stops after the last batch, and no sooner");
  read_ahead.stop();
  require(tape.memory == &memory, "the tape is given back");
  require(wanted < batches.size() || (scanner.fault.problem == fault.problem && scanner.fault.offset == fault.offset),
          "two threads find the fault that one finds");
}

}  // namespace
}  // namespace jsonlane::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {  // NOLINT(readability-identifier-naming)
  // Every text is stretched: half of them to a window or two, and half to as many as twelve.
  std::vector<uint8_t> input(data, data + size);
  if (size > 0) input[0] |= input[0] % 2 == 0 ? 0xFF : 0xF8;
  jsonlane::fuzz::Trial trial(input);
  jsonlane::fuzz::run(trial);
  return 0;
}
