#include "core/schema.h"

#include <algorithm>

namespace jsonlane {

void SchemaCheck::load(std::span<const uint32_t> program) {
  program_.assign(program.begin(), program.end());
  if (stamps_.size() < program.size()) stamps_.resize(program.size());
}

void SchemaCheck::reset() {
  levels.clear();
  expected = at<SchemaType>(0);
  accepts = expected->accepts;
  free_depth = 0;
  fault = {};
}

uint32_t SchemaCheck::find(const SchemaType& shape, std::string_view name) const {
  const auto name_of = [&](uint32_t number) {
    const SchemaField& field = at<SchemaField>(shape.fields)[number];
    return std::string_view(at<char>(field.name), field.size);
  };
  const auto* const first = at<uint32_t>(shape.sorted);
  const auto* const found = std::partition_point(first, first + shape.count, [&](uint32_t number) {
    const std::string_view other = name_of(number);
    return other.size() != name.size() ? other.size() < name.size() : other < name;
  });
  return found != first + shape.count && name_of(*found) == name ? *found : kNoField;
}

uint32_t SchemaCheck::first_missing() const {
  const Level& level = levels.back();
  const auto* const fields = at<SchemaField>(level.type->fields);
  uint32_t number = 0;
  while (fields[number].is_required == 0 || stamps_[level.type->fields + number] == level.serial) ++number;
  return level.type->fields + number * static_cast<uint32_t>(sizeof(SchemaField) / sizeof(uint32_t));
}

}  // namespace jsonlane
