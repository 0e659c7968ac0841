// Every kernel's UTF-8 check, decoder and encoder against a plain reading of RFC 3629, which shares no code with them.
#include "trial.h"

namespace jsonlane::fuzz {
namespace {

struct Decoded {
  size_t valid_to = 0;
  std::u16string units;
};

// Puts each code point together, and then asks whether it was allowed. The kernels go by ranges of bytes instead.
Decoded decode_plainly(Bytes text) {
  constexpr char32_t kLeast[] = {0, 0, 0x80, 0x800, 0x10000};
  Decoded decoded;
  for (size_t& at = decoded.valid_to; at < text.size();) {
    const auto ones = static_cast<size_t>(std::countl_one(text[at]));
    const size_t length = std::max<size_t>(ones, 1);
    if (ones == 1 || ones > 4 || at + length > text.size()) break;
    char32_t point = text[at] & (0x7FU >> ones);
    for (const uint8_t byte : text.subspan(at + 1, length - 1)) {
      if (byte >> 6 != 2) return decoded;
      point = point << 6 | (byte & 63U);
    }
    if (point < kLeast[length] || point > 0x10FFFF || (point >= 0xD800 && point <= 0xDFFF)) break;
    if (point > 0xFFFF) decoded.units.push_back(static_cast<char16_t>(0xD800 + ((point - 0x10000) >> 10)));
    decoded.units.push_back(static_cast<char16_t>(point > 0xFFFF ? 0xDC00 + (point & 0x3FF) : point));
    at += length;
  }
  return decoded;
}

void check_decoding(const Kernel& kernel, Bytes valid, const std::u16string& expected) {
  Buffer<char16_t> scratch;
  const JsText text = kernel.decode_text(valid.data(), valid.size(), valid.data() + valid.size(), scratch);
  const auto* const narrow = static_cast<const uint8_t*>(text.data);
  const auto* const wide = static_cast<const char16_t*>(text.data);
  require(text.is_wide ? std::ranges::equal(std::span(wide, text.length), expected)
                       : std::ranges::equal(std::span(narrow, text.length), expected),
          "decoding gives the text's characters");
  require(text.is_wide == std::ranges::any_of(expected, [](char16_t unit) { return unit > 0xFF; }),
          "a string is wide only if it has to be");
}

std::vector<uint8_t> encoded(const Kernel& kernel, const Trial& trial, Bytes units) {
  const size_t count = units.size() / 2;
  const Bytes placed = trial.fenced(units.first(2 * count));
  std::vector<uint8_t> out(3 * count + kOutputSlack);
  out.resize(kernel.encode(reinterpret_cast<const char16_t*>(placed.data()), count, out.data()));
  return out;
}

// The indexer has a check of its own, for strings. What would end one or be another fault is made a letter.
void check_as_string(const Kernel& kernel, const Trial& trial, size_t valid_to) {
  static Scanner scanner;
  std::vector<uint8_t> json(trial.text().size() + 2, '"');
  std::ranges::transform(trial.text(), json.begin() + 1,
                         [](uint8_t c) { return c < ' ' || c == '"' || c == '\\' ? uint8_t{'x'} : c; });
  const Bytes text = trial.fenced(json);
  scanner.supply(text.data(), text.size(), true);
  scanner.start(kernel.index, {}, 0);
  while (scanner.running()) kernel.validate_window(scanner);
  require(valid_to == trial.text().size()
              ? scanner.status == Status::kDone
              : scanner.fault.problem == Problem::kUtf8 && scanner.fault.offset == valid_to + 1,
          "a string fails at its first bad sequence");
}

void run(const Trial& trial) {
  const Decoded expected = decode_plainly(trial.text());
  const Bytes valid = trial.text().first(expected.valid_to);
  const Bytes units = {reinterpret_cast<const uint8_t*>(expected.units.data()), 2 * expected.units.size()};
  const std::vector<uint8_t> of_any_units = encoded(*kernels().back(), trial, trial.text());
  for (const Kernel* kernel : kernels()) {
    const Bytes text = trial.fenced(trial.text());
    require(kernel->find_invalid_utf8(text.data(), text.size()) == valid.size(), "the first bad sequence is found");

    // Another thread may spoil a text after it was checked. Then any result will do, but no stray access.
    Buffer<char16_t> scratch;
    for (Kernel::Decode* decode : {kernel->decode_text, kernel->decode_string}) {
      const size_t length = decode(text.data(), text.size(), text.data() + text.size(), scratch).length;
      require(length <= text.size(), "a byte gives at most one unit");
    }

    check_decoding(*kernel, trial.fenced(valid), expected.units);
    check_as_string(*kernel, trial, valid.size());
    require(std::ranges::equal(encoded(*kernel, trial, units), valid), "encoding undoes decoding");
    require(encoded(*kernel, trial, trial.text()) == of_any_units, "all kernels encode lone surrogates alike");
  }
}

}  // namespace
}  // namespace jsonlane::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {  // NOLINT(readability-identifier-naming)
  jsonlane::fuzz::run(jsonlane::fuzz::Trial({data, size}));
  return 0;
}
