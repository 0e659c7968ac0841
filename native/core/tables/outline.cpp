#include "core/tables/outline.h"

#include "core/tables/strings.h"

namespace jsonlane::tables {

Outline::Outline() : paths(1), tables(1), recent_(kRecent, &paths.front()) {
  paths.front().table = &tables.front();
  tables.front().root = &paths.front();
}

size_t Outline::NameHash::operator()(const Name& name) const {
  return static_cast<size_t>(hash_bytes(name.second.data(), name.second.size(), secret_seed() + name.first->number));
}

Path* Outline::look_up(Path& object, std::string_view written, const Sample& sample, Path** pair) {
  uint8_t* const out = unescaped_.reserve(written.size() + 1);
  size_t lone_surrogates = 0;
  const size_t size = write_unescaped(bytes_in(written), bytes_in(written) + written.size(), out, lone_surrogates);
  const std::string_view key = view_of(out, out + size);

  const auto known = members_.find({&object, key});
  Path* const path = known == members_.end() ? add_path(object, key) : known->second;
  if (path == nullptr) return nullptr;
  if (known == members_.end()) members_.emplace(Name{&object, path->key}, path);
  if (key == written) {
    path->head = sample.head;
    path->tail = sample.tail;
    pair[1] = pair[0];
    pair[0] = path;
  }
  return path;
}

Path* Outline::add_path(const Path& parent, std::string_view key) {
  const size_t name_bytes = parent.name_bytes + 1 + key.size();
  name_bytes_ += name_bytes;
  if (paths.size() == kMostPaths || name_bytes_ > kMostNameBytes) {
    exceed(Excess::kPaths, parent);
    return nullptr;
  }
  Path& path = paths.emplace_back();
  path.parent = &parent;
  path.key = key;
  path.table = parent.table;
  path.depth = parent.depth + 1;
  path.number = paths.size() - 1;
  path.name_bytes = name_bytes;
  return &path;
}

bool Outline::add_column(Path& path) {
  if (path.table->columns == kFirstDataColumn + kMostColumns) return exceed(Excess::kColumns, path);
  path.column = path.table->columns++;
  return true;
}

bool Outline::add_table(Path& array) {
  if (tables.size() == kMostTables) return exceed(Excess::kTables, array);
  Path* const root = add_path(array, {});
  if (root == nullptr) return false;
  Table& table = tables.emplace_back();
  table.number = tables.size() - 1;
  table.root = root;
  array.items = root->table = &table;
  // An array's key and its items are one level. An array that has no key is a level too.
  if (&array != array.table->root) root->depth = array.depth;

  for (const Path* path = &array; path != array.table->root; path = path->parent) {
    std::string token = "/";
    for (const char c : path->key) token += c == '~' ? "~0" : c == '/' ? "~1" : std::string(1, c);
    table.pointer.insert(0, token);
  }
  return true;
}

bool Outline::exceed(Excess limit, const Path& at) {
  excess = limit;
  culprit = &at;
  return false;
}

}  // namespace jsonlane::tables
