// Every kernel gives what the fallback gives, into every sink, and every sink finds the fault that validation finds.
#include <cstdlib>
#include <memory>

#include "core/documents.h"
#include "core/sinks/printer.h"
#include "core/sinks/scale.h"
#include "core/sinks/source_sinks.h"
#include "core/sinks/trail.h"
#include "tape.h"

namespace jsonlane::fuzz {
namespace {

// One kernel's turn at the text.
struct Reading {
  void start() {
    scanner.supply(text.data(), text.size(), true);
    scanner.start(kernel.index, options, 0);
  }

  Transcript verdict() const {
    Transcript found;
    found.add(scanner.status, scanner.fault.problem, scanner.fault.offset);
    return found;
  }

  const Kernel& kernel;
  Scanner& scanner;
  Bytes text;
  ScanOptions options;
  size_t variant;
  Transcript out;
};

void read_batches(Reading& reading, WindowReader* read) {
  ValueTape& tape = fresh_tape();
  Freezer batches;
  tape.big_ints = static_cast<BigInts>(reading.variant % 3);
  while (reading.scanner.running()) {
    const Ending ending = fill_batch(reading.scanner, tape, read, reading.variant < 128 ? kBatchBytes : kWindowSize);
    const size_t double_count = distance(tape.memory->doubles, tape.cursor.real);
    require(double_count <= std::size(tape.memory->doubles), "a batch's numbers fit their memory");
    reading.out.add(ending.outcome, ending.value);
    if (ending.outcome == Outcome::kFault) break;
    reading.out.add_all(tape.memory->doubles, double_count);
    batches.freeze(tape);
  }
  add_batches(reading.out, reading.kernel, batches, reading.text);
}

void values(Reading& reading) { read_batches(reading, reading.kernel.read_values); }

void sources(Reading& reading) {
  constexpr WindowReader* kReaders[] = {read_number_texts, read_with_given_numbers, read_sources};
  read_batches(reading, kReaders[reading.variant / 3 % 3]);
}

void typed_values(Reading& reading) { read_batches(reading, reading.kernel.read_typed_values); }

// The C library is the oracle for numbers.
void check_number(const Reading& reading, const uint32_t& word) {
  double number = 0;
  double* end = &number;
  reading.kernel.gather_numbers(reading.text, {&word, 1}, end);
  const Bytes rest = reading.text.subspan(word);
  const auto stop = std::ranges::find_if(rest, [](uint8_t c) { return c <= ' ' || c == ',' || c == ']' || c == '}'; });
  const double expected = std::strtod(std::string(rest.begin(), stop).c_str(), nullptr);
  require(end == &number + 1 && std::bit_cast<uint64_t>(number) == std::bit_cast<uint64_t>(expected),
          "a number is what strtod makes of it");
}

void nodes(Reading& reading) {
  NodeTape tape;
  while (reading.scanner.running()) reading.kernel.read_nodes(reading.scanner, tape);
  if (reading.scanner.status == Status::kFailed) return;
  const uint32_t* const words = tape.words.data();
  reading.out.add_all(words, tape.count);
  for (size_t i = 0; i < tape.count; ++i) {
    const uint8_t first = reading.text[words[i]];
    if (first == '[' || first == '{') ++i;  // the next word is a link
    if (first == '-' || (first >= '0' && first <= '9')) check_number(reading, words[i]);
  }
}

std::vector<uint8_t> minified(const Kernel& kernel, Bytes text) {
  std::vector<uint8_t> out(text.size() + kOutputSlack);
  bool in_string = false;
  out.resize(kernel.minify(text.data(), text.size(), in_string, out.data()));
  out.push_back(in_string ? 1 : 0);
  return out;
}

void printed(Reading& reading) {
  Buffer<uint8_t> output;
  Printer printer(output, std::string_view("\t  ").substr(reading.variant % 4), Trial::kLongestText);
  while (reading.scanner.running()) print_window(reading.scanner, printer);
  // Minifying need not validate, so it gets any text.
  const std::vector<uint8_t> least = minified(reading.kernel, reading.text);
  reading.out.add_all(least.data(), least.size());
  if (reading.scanner.status == Status::kFailed) return;
  reading.out.add_all(output.data(), printer.size);
  require(minified(reading.kernel, {output.data(), printer.size}) == least, "printing changes only white space");
}

void weighed(Reading& reading) {
  Limits limits{};
  limits.heap_bytes = limits.string_length = UINT32_MAX;
  limits.keeps_big_ints = reading.variant % 2 == 1;
  const auto scale = std::make_unique<Scale>(limits);
  while (reading.scanner.running()) weigh_window(reading.scanner, *scale);
  reading.out.add(scale->bytes);
}

// What an error message is made from.
void explained(Reading& reading) {
  Scanner& scanner = reading.scanner;
  Trail trail;
  while (scanner.running()) follow_window(scanner, trail);
  if (scanner.status != Status::kFailed) return;
  const std::u16string pointer = trail.pointer(reading.text.data(), scanner.fault.state);
  reading.out.add_all(pointer.data(), pointer.size());
  Position position;
  reading.kernel.advance(position, reading.text.data(), scanner.fault.offset);
  reading.out.add(position.line, position.column, position.is_after_return);
}

void run(Trial& trial) {
  constexpr void (*kSinks[])(Reading&) = {values, typed_values, nodes, printed, sources, weighed, explained, values};
  static Scanner scanner;
  ScanOptions options = trial.choose_options();
  const auto sink = kSinks[trial.choose(std::size(kSinks))];
  const size_t variant = trial.choose(256);
  options.has_schema = sink == typed_values || (sink == weighed && variant >= 128);
  if (options.has_schema) scanner.schema.load(schema_program(trial.choose(256)));
  const Bytes text = trial.fenced(trial.text());

  Transcript first;
  for (const Kernel* kernel : kernels()) {
    Reading reading = {*kernel, scanner, text, options, variant, {}};
    reading.start();
    while (scanner.running()) (options.has_schema ? check_typed_window : kernel->validate_window)(scanner);
    const Transcript validation = reading.verdict();
    reading.start();
    sink(reading);
    require_same(validation, reading.verdict(), trial, "a sink finds the fault that validation finds");

    const Fault& fault = scanner.fault;
    require(fault.offset <= text.size(), "a fault is in the text");
    reading.out.add(scanner.status, fault.problem, fault.state, fault.offset, fault.read_to, fault.detail);
    if (kernel == kernels().front()) first = reading.out;
    require_same(first, reading.out, trial, "all kernels give the same");
  }
}

}  // namespace
}  // namespace jsonlane::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {  // NOLINT(readability-identifier-naming)
  jsonlane::fuzz::Trial trial({data, size});
  jsonlane::fuzz::run(trial);
  return 0;
}
