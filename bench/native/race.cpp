// Times three jobs on each of our kernels and on simdjson's for the same instruction set, by turns, and prints a line
// of JSON for each file, kernel and job. Usage: race MILLISECONDS FILE…
#include <simdjson.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "kernels/kernel.h"

namespace {

using jsonlane::Kernel;

constexpr int kRounds = 10;

const char* counterpart(const std::string& kernel) {
  static const std::map<std::string, const char*> names = {
      {"avx512", "icelake"}, {"avx2", "haswell"}, {"sse42", "westmere"}, {"neon", "arm64"}, {"fallback", "fallback"}};
  return names.at(kernel);
}

double now() {
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

template <class Job>
void sample(const Job& job, size_t expected, double time, std::vector<double>& samples) {
  const double end = now() + time;
  do {
    const double start = now();
    const size_t result = job();
    samples.push_back(now() - start);
    if (result != expected) throw std::runtime_error("the two sides give different results");
  } while (now() < end);
}

double median(std::vector<double>& samples) {
  std::sort(samples.begin(), samples.end());
  return samples[samples.size() / 2];
}

struct Race {
  int file;
  const char* kernel;
  double time;

  // Each job returns a number, on which the two must agree.
  template <class Ours, class Peer>
  void run(const char* job, const Ours& ours, const Peer& peer) const {
    const size_t expected = peer();
    std::vector<double> our_times;
    std::vector<double> peer_times;
    for (int round = 0; round < kRounds; ++round) {
      sample(ours, expected, time / kRounds, our_times);
      sample(peer, expected, time / kRounds, peer_times);
    }
    std::printf("{\"file\":%d,\"kernel\":\"%s\",\"job\":\"%s\",\"ours\":%g,\"peer\":%g}\n", file, kernel, job,
                median(our_times), median(peer_times));
  }
};

void race_kernel(const Race& race, const Kernel& kernel, const simdjson::padded_string& text) {
  const auto* const bytes = reinterpret_cast<const uint8_t*>(text.data());
  const auto scanner = std::make_unique<jsonlane::Scanner>();
  simdjson::dom::parser parser;
  race.run(
      "validate",
      [&] {
        scanner->supply(bytes, text.size(), true);
        scanner->start(kernel.index, {}, 0);
        while (scanner->running()) kernel.validate_window(*scanner);
        return scanner->status == jsonlane::Status::kDone;
      },
      [&] { return parser.parse(text).error() == simdjson::SUCCESS; });

  std::vector<uint8_t> out(text.size() + jsonlane::kOutputSlack + simdjson::SIMDJSON_PADDING);
  race.run(
      "minify",
      [&] {
        bool in_string = false;
        return kernel.minify(bytes, text.size(), in_string, out.data());
      },
      [&] {
        size_t size = 0;
        const auto error = simdjson::minify(text.data(), text.size(), reinterpret_cast<char*>(out.data()), size);
        return error == simdjson::SUCCESS ? size : 0;
      });

  race.run(
      "utf8", [&] { return kernel.find_invalid_utf8(bytes, text.size()) == text.size(); },
      [&] { return simdjson::validate_utf8(text.data(), text.size()); });
}

}  // namespace

int main(int argc, char** argv) try {
  std::printf("\"%d.%d.%d\"\n", simdjson::SIMDJSON_VERSION_MAJOR, simdjson::SIMDJSON_VERSION_MINOR,
              simdjson::SIMDJSON_VERSION_REVISION);
  for (int file = 0; file + 2 < argc; ++file) {
    const simdjson::padded_string text = simdjson::padded_string::load(argv[file + 2]);
    for (const jsonlane::KernelChoice& choice : jsonlane::kernel_choices()) {
      const auto* const peer = simdjson::get_available_implementations()[counterpart(choice.name)];
      if (choice.kernel == nullptr || peer == nullptr || !peer->supported_by_runtime_system()) continue;
      simdjson::get_active_implementation() = peer;
      race_kernel({file, choice.name, std::stod(argv[1])}, *choice.kernel, text);
    }
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
