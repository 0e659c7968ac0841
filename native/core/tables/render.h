// Writes rows as text. Each function takes at least one row, and stops soon after `enough` bytes.
#pragma once

#include "core/tables/plan.h"

namespace jsonlane::tables {

enum class Quoting : uint8_t { kMinimal, kStrings, kAll };

struct CsvStyle {
  uint8_t delimiter;  // cannot be part of a number or a literal
  Quoting quoting;
  bool escapes_formulas;
  bool has_returns;  // lines end in CRLF
};

struct JsonStyle {
  // The text of each column's `"name":`, end to end and with kCellSlack, and where each ends.
  const uint8_t* keys;
  std::span<const uint32_t> key_ends;
  bool has_nulls;
  bool has_commas;             // a row is written as `,⏎{…}` and not as `{…}⏎`
  bool quotes_long_fractions;  // for a reader that would round them
};

struct Rendered {
  size_t size = 0;
  size_t escaped = 0;
};

Rendered render_csv(Rows& rows, const Plan& plan, const CsvStyle& style, size_t enough, Buffer<uint8_t>& out);
Rendered render_json(Rows& rows, const Plan& plan, const JsonStyle& style, size_t enough, Buffer<uint8_t>& out);

}  // namespace jsonlane::tables
