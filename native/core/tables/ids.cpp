#include "core/tables/ids.h"

#include <charconv>

#include "core/tables/strings.h"

namespace jsonlane::tables {
namespace {

Id in_hex(const Digest& digest, bool has_dashes) {
  Id id{.text = {}, .size = 0, .kind = CellKind::kPlainText};
  for (size_t i = 0; i < digest.size(); ++i) {
    if (has_dashes && i >= 4 && i <= 10 && i % 2 == 0) id.text[id.size++] = '-';
    for (const int shift : {4, 0}) id.text[id.size++] = "0123456789abcdef"[digest[i] >> shift & 15];
  }
  return id;
}

}  // namespace

Id Id::of_number(uint64_t number) {
  Id id{.text = {}, .size = 0, .kind = CellKind::kInteger};
  id.size = static_cast<uint32_t>(std::to_chars(id.text, std::end(id.text), number).ptr - id.text);
  return id;
}

Id Id::of_digest(const Digest& digest) { return in_hex(digest, false); }

Id IdMaker::random() {
  Digest digest = sha256(seed, Id::of_number(count_++).view());
  digest[6] = static_cast<uint8_t>((digest[6] & 0x0F) | 0x40);
  digest[8] = static_cast<uint8_t>((digest[8] & 0x3F) | 0x80);
  return in_hex(digest, true);
}

Digest IdMaker::of_record(uint64_t offset, std::string_view text) {
  Id head = Id::of_number(offset);
  head.text[head.size++] = ':';
  return sha256(head.view(), text);
}

Digest IdMaker::of_child(const Id& parent, std::string_view pointer, uint64_t index) {
  message_.assign(parent.view()).append(pointer).append("/").append(Id::of_number(index).view());
  return sha256(message_);
}

std::optional<size_t> IdMaker::of_fields(const NodeView& nodes, uint32_t record, Digest& digest) {
  message_.clear();
  for (size_t place = 0; place < fields.size(); ++place) {
    uint32_t node = record;
    for (const std::string& step : fields[place]) {
      const std::optional<uint32_t> found = find(nodes, node, step);
      if (!found) return place;
      node = *found;
    }
    message_ += place == 0 ? '[' : ',';
    append_value(nodes.start(node), nodes.end_before(nodes.after(node)));
  }
  digest = sha256(message_, "]");
  return std::nullopt;
}

std::optional<uint32_t> IdMaker::find(const NodeView& nodes, uint32_t node, std::string_view step) {
  std::optional<uint32_t> found;
  if (!nodes.is_container(node)) return found;
  const bool is_object = nodes.is_object(node);
  uint64_t index = 0;
  for (uint32_t child = node + 2; child < nodes.closer(node); child = nodes.after(child)) {
    if (is_object) {
      ++child;
      if (unescaped(nodes.start(child - 1), nodes.end_before(child)) == step) found = child;
    } else if (Id::of_number(index++).view() == step) {
      return child;
    }
    if (found && first_key_wins) break;
  }
  return found;
}

std::string_view IdMaker::unescaped(const uint8_t* quote, const uint8_t* end) {
  uint8_t* const out = unescaped_.reserve(distance(quote, end));
  size_t lone_surrogates = 0;
  return view_of(out, out + write_unescaped(quote + 1, end - 1, out, lone_surrogates));
}

// With no white space, and with strings as JSON.stringify writes them.
void IdMaker::append_value(const uint8_t* p, const uint8_t* end) {
  while (p < end) {
    const uint8_t* const first = p++;
    if (*first != '"') {
      if (!is_space(*first)) message_ += static_cast<char>(*first);
      continue;
    }
    while (*p != '"') p += *p == '\\' ? 2 : 1;
    const std::string_view text = unescaped(first, ++p);
    uint8_t* const out = quoted_.reserve(most_quoted(text.size()));
    message_ += view_of(out, out + write_quoted(bytes_in(text), text.size(), out));
  }
}

}  // namespace jsonlane::tables
