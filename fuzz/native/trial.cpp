#include "trial.h"

#include <cstdio>
#include <cstdlib>
#include <random>

#include "fence.h"

namespace jsonlane::fuzz {

void require(bool holds, const char* what, std::source_location where) {
  if (holds) return;
  std::fprintf(stderr, "%s:%u: it is not so that %s\n", where.file_name(), where.line(), what);
  std::abort();
}

const std::vector<const Kernel*>& kernels() {
  static const auto all = [] {
    std::vector<const Kernel*> found;
    for (const KernelChoice& choice : kernel_choices()) {
      if (choice.kernel != nullptr) found.push_back(choice.kernel);
    }
    return found;
  }();
  return all;
}

namespace {

// Only text that was encoded from a JS string goes unchecked, and that is UTF-8 but for lone surrogates.
bool could_be_string(std::vector<uint8_t> text) {
  std::ranges::replace(text, 0xED, 0xEE);
  return kernels().back()->find_invalid_utf8(text.data(), text.size()) == text.size();
}

}  // namespace

Trial::Trial(Bytes input) : choices_(input.first(std::min(kChoiceBytes, input.size()))) {
  const Bytes rest = input.subspan(choices_.size());
  text_.assign(rest.begin(), rest.begin() + static_cast<ptrdiff_t>(std::min(rest.size(), kWindowSize)));
  const size_t stretch = choose(256);
  const size_t from = choose(256) % (text_.size() + 1);
  const size_t count = std::min(1 + choose(64), text_.size() - from);
  const size_t amount = choose(256);
  is_fenced_at_end_ = choose(4) != 3;

  // Long texts are slow to try, so most values of `stretch` do little or nothing.
  if (stretch == 255) {
    repeat(from, count, 4 * kWindowSize + 512 * amount);
  } else if (stretch >= 248) {
    repeat(from, count, (1 + stretch % 2) * kWindowSize + amount - 128);
  } else if (stretch >= 232) {
    text_.insert(text_.begin(), kWindowSize - from, ' ');
  } else if (stretch >= 192) {
    repeat(from, count, 4 * amount);
  } else if (stretch >= 128) {
    text_.insert(text_.begin(), stretch - 128, ' ');
  }
}

// In the copies, `#` becomes the copy's number, which makes keys, strings and layouts that never repeat.
void Trial::repeat(size_t from, size_t count, size_t to_size) {
  const std::string part(reinterpret_cast<const char*>(text_.data()) + from, count);
  const size_t mark = part.find('#');
  std::string copies;
  for (size_t number = 1; count > 0 && text_.size() + copies.size() < to_size; ++number) {
    copies += part;
    if (mark != std::string::npos) copies.replace(copies.size() - count + mark, 1, std::to_string(number));
  }
  text_.insert(text_.begin() + static_cast<ptrdiff_t>(from), copies.begin(), copies.end());
}

size_t Trial::choose(size_t count) {
  if (choices_.empty()) return 0;
  const size_t choice = choices_.front() % count;
  choices_ = choices_.subspan(1);
  return choice;
}

ScanOptions Trial::choose_options() {
  constexpr size_t kDepths[] = {1024, 1024, 100000, 3};
  const size_t bits = choose(256);
  return {
      .max_depth = kDepths[bits >> 6],
      .check_utf8 = (bits & 1) == 0 || !could_be_string(text_),
      .forbid_lone_surrogates = (bits & 2) != 0,
      .forbid_duplicate_keys = (bits & 4) != 0,
      .forbid_prototype_keys = (bits & 8) != 0,
      .forbid_unsafe_integers = (bits & 16) != 0,
      .first_key_wins = (bits & 32) != 0,
  };
}

Bytes Trial::fenced(Bytes bytes) const {
  static const Fence fence(2 * kLongestText);
  return fence.place(bytes, is_fenced_at_end_);
}

void Transcript::add_text(JsText text) {
  add(text.is_wide);
  add_all(static_cast<const char*>(text.data), text.length * (text.is_wide ? 2 : 1));
}

void require_same(const Transcript& a, const Transcript& b, const Trial& trial, const char* what) {
  if (a == b) return;
  const auto at = static_cast<size_t>(std::ranges::mismatch(a.bytes, b.bytes).in1 - a.bytes.begin());
  for (const std::string* bytes : {&a.bytes, &b.bytes}) {
    std::fprintf(stderr, "%zu bytes, around byte %zu:", bytes->size(), at);
    for (const char c : bytes->substr(at - std::min<size_t>(at, 32), 96)) std::fprintf(stderr, " %x", c & 0xFF);
    std::fputc('\n', stderr);
  }
  std::fprintf(stderr, "The text has %zu bytes, and ends:\n", trial.text().size());
  const Bytes end = trial.text().last(std::min<size_t>(trial.text().size(), 400));
  if (!end.empty()) std::fwrite(end.data(), 1, end.size(), stderr);
  std::fputc('\n', stderr);
  require(false, what);
}

namespace {

class SchemaMaker {
 public:
  explicit SchemaMaker(size_t number) : random_(static_cast<uint32_t>(number) + 1) { random_.discard(3); }

  uint32_t add_type(int depth) {  // NOLINT(misc-no-recursion): three levels
    constexpr uint32_t kKinds[] = {kAcceptsShape,  kAcceptsShape,  kAcceptsArray,  kAcceptsRecord,  kAcceptsBoolean,
                                   kAcceptsNumber, kAcceptsBigInt, kAcceptsString, kBuildsAnything, kCopiesAnything};
    const uint32_t place = append(SchemaType{});
    SchemaType type{};
    type.accepts = kKinds[depth == 0 ? random_() % 4 : depth < 3 ? random_() % 10 : 4 + random_() % 6];
    if (type.accepts == kAcceptsArray || type.accepts == kAcceptsRecord) type.inner = add_type(depth + 1);
    if (type.accepts == kAcceptsShape) {
      std::vector<SchemaField> fields(random_() % 5);
      for (SchemaField& field : fields) {
        const uint32_t name = 'a' + type.count++;
        field = {append(name), 1, add_type(depth + 1), random_() % 3 == 0 ? 1U : 0U};
        type.required += field.is_required;
      }
      type.fields = static_cast<uint32_t>(words.size());
      for (const SchemaField& field : fields) append(field);
      type.sorted = static_cast<uint32_t>(words.size());
      for (uint32_t number = 0; number < type.count; ++number) append(number);
      type.sieve[0] = type.sieve[1] = UINT32_MAX;
    }
    if (type.accepts < kBuildsAnything && random_() % 4 == 0) type.accepts |= kAcceptsNull;
    std::memcpy(&words[place], &type, sizeof type);
    return place;
  }

  std::vector<uint32_t> words;

 private:
  template <class T>
  uint32_t append(const T& value) {
    const size_t place = words.size();
    words.resize(place + sizeof value / sizeof(uint32_t));
    std::memcpy(&words[place], &value, sizeof value);
    return static_cast<uint32_t>(place);
  }

  std::minstd_rand random_;
};

}  // namespace

std::vector<uint32_t> schema_program(size_t number) {
  SchemaMaker maker(number);
  maker.add_type(0);
  maker.words.resize(maker.words.size() + 8);  // names are read 32 bytes at a time
  return maker.words;
}

}  // namespace jsonlane::fuzz
