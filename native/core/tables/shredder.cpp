#include "core/tables/shredder.h"

#include <utility>

#include "core/tables/number_kind.h"
#include "core/tables/strings.h"

namespace jsonlane::tables {
namespace {

constexpr size_t kChunkBytes = size_t{1} << 20;
constexpr size_t kMostWaitingBytes = size_t{16} << 20;
constexpr uint8_t kSurrogateLead = 0xED;

JSONLANE_INLINE void note(Path& path, CellKind kind) { path.kinds |= 1U << static_cast<uint32_t>(kind); }

JSONLANE_INLINE void close_cell(Path& path, CellKind kind, size_t size) {
  path.table->cells->close(path.column, kind, size);
  note(path, kind);
  ++path.values;
  path.longest = std::max(path.longest, size);
}

JSONLANE_INLINE void add_id(Table& table, OwnColumn column, const Id& id) {
  copy_loosely(table.cells->open(id.size), bytes_in(id.view()), id.size);
  table.cells->close(column, id.kind, id.size);
}

}  // namespace

void Shredder::supply(const NodeView& nodes, bool is_from_strings) {
  nodes_ = nodes;
  suspect_ = is_from_strings ? kSurrogateLead : '\\';
}

std::optional<size_t> Shredder::add(const Record& record, Digest& digest) {
  Table& table = outline.tables.front();
  const uint8_t* const end = nodes_.text + record.end;
  switch (settings.ids) {
    case IdKind::kSequence:
      table.id = Id::of_number(table.rows + 1);
      break;
    case IdKind::kRandom:
      table.id = ids.random();
      break;
    case IdKind::kHash:
      table.id = Id::of_digest(IdMaker::of_record(record.offset, view_of(nodes_.start(record.node), end)));
      break;
    case IdKind::kFields:
      if (const std::optional<size_t> missing = ids.of_fields(nodes_, record.node, digest)) return missing;
      table.id = Id::of_digest(digest);
      break;
  }
  add_row(table, record.node, end);
  return std::nullopt;
}

void Shredder::flush(bool is_last) {
  size_t waiting = 0;
  for (const Table& table : outline.tables) waiting += table.cells->size;
  if (!is_last && waiting < kMostWaitingBytes) return;
  for (Table& table : outline.tables) {
    if (table.cells->size > 0) seal(table);
  }
}

void Shredder::seal(Table& table) {
  chunks.push_back({table.number, std::exchange(table.cells, std::make_unique<CellTape>())});
}

JSONLANE_INLINE void Shredder::add_string(Path& path, const uint8_t* p, const uint8_t* end) {
  const size_t size = distance(p, end);
  uint8_t* const out = path.table->cells->open(size);
  if (JSONLANE_LIKELY(nodes_.limit - end >= 8 && copy_if_free_of(out, p, size, uint8_t{'\\'}, suspect_))) {
    close_cell(path, CellKind::kPlainText, size);
  } else {
    add_escaped_string(path, p, end);
  }
}

void Shredder::add_escaped_string(Path& path, const uint8_t* p, const uint8_t* end) {
  const size_t written = distance(p, end);
  size_t lone_surrogates = 0;
  const size_t size = write_unescaped(p, end, path.table->cells->open(written), lone_surrogates);
  close_cell(path, lone_surrogates == 0 ? CellKind::kText : CellKind::kBrokenText, size);
  path.broken_values += lone_surrogates == 0 ? 0 : 1;
  path.longest = std::max(path.longest, size + 3 * lone_surrogates);
  path.longest_escaped = std::max(path.longest_escaped, written + 3 * lone_surrogates + 2);
}

JSONLANE_INLINE void Shredder::add_bare(Path& path, const uint8_t* p, const uint8_t* end) {
  if (*p == 'n') return note(path, CellKind::kNull);
  CellKind kind = *p > '9' ? CellKind::kBoolean : kind_of_number(p, end);
  if (JSONLANE_UNLIKELY(settings.wide_integers != WideIntegers::kExact) &&
      (kind == CellKind::kWideInteger || kind == CellKind::kLongInteger)) {
    kind = settings.wide_integers == WideIntegers::kText ? CellKind::kPlainText : CellKind::kFraction;
  }
  const size_t size = distance(p, end);
  uint8_t* const out = path.table->cells->open(size);
  if (JSONLANE_LIKELY(nodes_.limit - end >= 16)) {
    copy_loosely(out, p, size);
  } else {
    std::memcpy(out, p, size);
  }
  close_cell(path, kind, size);
}

void Shredder::add_json(Path& path, const uint8_t* p, const uint8_t* end) {
  size_t size = distance(p, end);
  bool in_string = false;
  if (suspect_ == kSurrogateLead && std::memchr(p, kSurrogateLead, size) != nullptr) {
    size = settings.kernel->minify(p, size, in_string, minified_.reserve(size + kOutputSlack));
    size = write_well_formed(minified_.data(), size, path.table->cells->open(2 * size));
  } else {
    size = settings.kernel->minify(p, size, in_string, path.table->cells->open(size + kOutputSlack));
  }
  close_cell(path, size > 2 ? CellKind::kJson : *p == '{' ? CellKind::kEmptyObject : CellKind::kEmptyArray, size);
}

// NOLINTBEGIN(misc-no-recursion): kDeepest bounds it

JSONLANE_INLINE bool Shredder::add_value(Path& path, uint32_t node, const uint8_t* end) {
  if (nodes_.is_container(node)) return add_container(path, node, end);
  if (JSONLANE_UNLIKELY(path.column == 0) && !outline.add_column(path)) return false;
  const uint8_t* const p = nodes_.start(node);
  if (*p == '"') {
    add_string(path, p + 1, end - 1);
  } else {
    add_bare(path, p, end);
  }
  return true;
}

bool Shredder::add_row(Table& table, uint32_t node, const uint8_t* end) {
  ++table.rows;
  add_id(table, kIdColumn, table.id);
  if (!settings.timestamp.empty()) table.cells->add(kTimestampColumn, CellKind::kPlainText, settings.timestamp);
  if (!add_value(*table.root, node, end)) return false;
  table.cells->add(0, CellKind::kEndOfRow, "");
  if (table.cells->size >= kChunkBytes) {
    seal(table);
    table.cells->bytes.reserve(kChunkBytes + kChunkBytes / 16);
  }
  return true;
}

bool Shredder::add_container(Path& path, uint32_t node, const uint8_t* end) {
  const bool opens = path.depth < settings.depth;
  const bool is_empty = nodes_.closer(node) == node + 2;
  if (nodes_.is_object(node)) {
    if (opens && (!is_empty || &path == path.table->root)) return add_members(path, node);
  } else if (settings.arrays == Arrays::kSkip) {
    return true;
  } else if (opens && !is_empty && settings.arrays != Arrays::kInline) {
    if (settings.arrays == Arrays::kSeparate || holds_objects(node)) return add_items(path, node);
  }
  if (path.column == 0 && !outline.add_column(path)) return false;
  add_json(path, nodes_.start(node), end);
  return true;
}

// The keys are all found first, so that a member that loses to a duplicate leaves no trace.
bool Shredder::add_members(Path& path, uint32_t node) {
  const NodeView nodes = nodes_;
  const uint64_t object = ++objects_;
  const size_t first = members_.size();
  for (uint32_t key = node + 2, closer = nodes.closer(node); key < closer; key = nodes.after(key + 1)) {
    Path* const member = outline.member(path, nodes.start(key) + 1, nodes.end_before(key + 1) - 1, nodes.limit);
    if (JSONLANE_UNLIKELY(member == nullptr)) return false;
    if (JSONLANE_LIKELY(member->object != object)) {
      member->object = object;
      member->member = members_.size();
      members_.push_back({member, key + 1});
    } else if (!settings.first_key_wins) {
      members_[member->member].node = key + 1;
    }
  }
  for (size_t place = first, last = members_.size(); place < last; ++place) {
    const Member member = members_[place];
    if (!add_value(*member.path, member.node, nodes.end_before(nodes.after(member.node)))) return false;
  }
  members_.resize(first);
  return true;
}

bool Shredder::add_items(Path& path, uint32_t node) {
  if (path.items == nullptr && !outline.add_table(path)) return false;
  Table& table = *path.items;
  const Id& parent = path.table->id;
  uint64_t index = 0;
  for (uint32_t item = node + 2, closer = nodes_.closer(node); item < closer; item = nodes_.after(item), ++index) {
    table.id = settings.ids == IdKind::kSequence ? Id::of_number(table.rows + 1)
               : settings.ids == IdKind::kRandom ? ids.random()
                                                 : Id::of_digest(ids.of_child(parent, table.pointer, index));
    add_id(table, kParentColumn, parent);
    add_id(table, kIndexColumn, Id::of_number(index));
    if (!add_row(table, item, nodes_.end_before(nodes_.after(item)))) return false;
  }
  return true;
}

// NOLINTEND(misc-no-recursion)

// Whether it has objects, and nothing else but nulls.
bool Shredder::holds_objects(uint32_t array) const {
  bool has_object = false;
  for (uint32_t item = array + 2, closer = nodes_.closer(array); item < closer; item = nodes_.after(item)) {
    if (nodes_.is_object(item)) {
      has_object = true;
    } else if (*nodes_.start(item) != 'n') {
      return false;
    }
  }
  return has_object;
}

}  // namespace jsonlane::tables
