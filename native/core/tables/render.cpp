#include "core/tables/render.h"

#include "core/characters.h"
#include "core/tables/strings.h"

namespace jsonlane::tables {
namespace {

// One row's cells, by their places in the table.
class Row {
 public:
  explicit Row(const Plan& plan)
      : places_(plan.places.data()), count_(plan.types.size()), cells_(count_ + 1), present_(count_ / 64 + 1) {}

  // Returns how many bytes of the tape it took.
  JSONLANE_INLINE size_t read(Rows& rows) {
    const uint8_t* p = rows.at;
    for (Cell cell = read_cell(p); cell.kind != CellKind::kEndOfRow; cell = read_cell(p)) {
      const uint32_t place = places_[cell.column];
      cells_[place] = cell;
      present_[place / 64] |= uint64_t{1} << place % 64;
    }
    const size_t size = distance(rows.at, p);
    rows.at = p;
    return size;
  }

  // Calls `visit(place, cell)` for each in order, and forgets them. Nulls cost nothing, as most of a wide table is
  // null.
  template <class Visit>
  JSONLANE_INLINE void drain(Visit visit) {
    present_.back() &= low_bits(count_ % 64);
    for (size_t word = 0; word < present_.size(); ++word) {
      for (uint64_t bits = present_[word]; bits != 0; bits &= bits - 1) {
        const size_t place = word * 64 + lowest_bit(bits);
        visit(place, cells_[place]);
      }
      present_[word] = 0;
    }
  }

 private:
  const uint32_t* places_;
  size_t count_;
  std::vector<Cell> cells_;
  std::vector<uint64_t> present_;
};

// A byte of the tape gives at most this many: a control character is `\u0000` as JSON, and that may be quoted again.
constexpr size_t kMostGrowth = 7;

// After its sign, a number or a phone number has nothing that could name a function or a cell.
bool is_signed_number(const uint8_t* sign, const uint8_t* end) {
  for (const uint8_t* p = sign + 1; p < end; ++p) {
    const bool is_exponent = (*p | 0x20) == 'e' && is_digit(p[-1]);
    const bool is_its_sign = *p == '+' && (p[-1] | 0x20) == 'e';
    const bool is_mark = std::string_view(" .,-/()%").find(static_cast<char>(*p)) != std::string_view::npos;
    if (!is_digit(*p) && !is_exponent && !is_its_sign && !is_mark) return false;
  }
  return true;
}

bool is_formula(const uint8_t* p, const uint8_t* end) {
  if (p < end && (*p == '\t' || *p == '\r')) return true;
  while (p < end && is_space(*p)) ++p;
  if (p == end) return false;
  return *p == '=' || *p == '@' || ((*p == '+' || *p == '-') && !is_signed_number(p, end));
}

constexpr auto kMayStartFormula = [] {
  std::array<bool, 256> starts{};
  for (const char c : std::string_view("=@+- \t\r\n")) starts[static_cast<uint8_t>(c)] = true;
  return starts;
}();

JSONLANE_INLINE uint8_t* write_field(const Cell& cell, bool is_escaped, bool is_quoted, uint8_t delimiter,
                                     uint8_t* out) {
  if (!is_quoted && cell.size > 0) {
    *out = '\'';
    uint8_t* const text = out + (is_escaped ? 1 : 0);
    const bool is_bare =
        cell.kind <= CellKind::kPlainText
            ? copy_if_free_of(text, cell.text, cell.size, delimiter)
            : copy_if_free_of(text, cell.text, cell.size, delimiter, uint8_t{'"'}, uint8_t{'\n'}, uint8_t{'\r'});
    if (JSONLANE_LIKELY(is_bare)) return text + cell.size;
  }
  *out++ = '"';
  if (is_escaped) *out++ = '\'';
  if (cell.kind <= CellKind::kPlainText) {
    copy_loosely(out, cell.text, cell.size);
    out += cell.size;
  } else {
    for (const uint8_t c : std::span(cell.text, cell.size)) {
      out[0] = out[1] = c;
      out += c == '"' ? 2 : 1;
    }
  }
  *out++ = '"';
  return out;
}

JSONLANE_INLINE uint8_t* repeat(uint8_t byte, size_t count, uint8_t* out) {
  std::memset(out, byte, 16);
  if (JSONLANE_UNLIKELY(count > 16)) std::memset(out, byte, count);
  return out + count;
}

JSONLANE_INLINE uint8_t* write_loosely(const uint8_t* text, size_t size, uint8_t* out) {
  copy_loosely(out, text, size);
  return out + size;
}

JSONLANE_INLINE uint8_t* write_json(const Cell& cell, bool is_quoted, uint8_t* out) {
  if (!is_quoted) return write_loosely(cell.text, cell.size, out);
  if (cell.kind > CellKind::kPlainText) return out + write_quoted(cell.text, cell.size, out);
  *out = '"';
  out = write_loosely(cell.text, cell.size, out + 1);
  *out = '"';
  return out + 1;
}

}  // namespace

Rendered render_csv(Rows& rows, const Plan& plan, const CsvStyle& style, size_t enough, Buffer<uint8_t>& out) {
  Rendered result;
  Row row(plan);
  Buffer<uint8_t> scratch;
  const CsvStyle csv = style;  // a copy, which the bytes that are written cannot alias
  const size_t count = plan.types.size();
  while (rows.at < rows.end && result.size < enough) {
    uint8_t* p = out.reserve(result.size + kMostGrowth * row.read(rows) + count + kCellSlack) + result.size;
    size_t reached = 0;
    row.drain([&](size_t place, const Cell& found) {
      p = repeat(csv.delimiter, place - reached, p);
      reached = place;
      const ColumnType type = plan.types[place];
      if (type < ColumnType::kText && csv.quoting != Quoting::kAll) {
        p = write_loosely(found.text, found.size, p);
        return;
      }
      const Cell cell = as_text(found, type, scratch);
      const bool is_escaped = JSONLANE_UNLIKELY(kMayStartFormula[*cell.text]) && csv.escapes_formulas &&
                              is_formula(cell.text, cell.text + cell.size);
      if (is_escaped) ++result.escaped;
      p = write_field(cell, is_escaped, csv.quoting != Quoting::kMinimal, csv.delimiter, p);
    });
    p = repeat(csv.delimiter, count - 1 - reached, p);
    if (csv.has_returns) *p++ = '\r';
    *p++ = '\n';
    result.size = distance(out.data(), p);
  }
  return result;
}

Rendered render_json(Rows& rows, const Plan& plan, const JsonStyle& style, size_t enough, Buffer<uint8_t>& out) {
  Rendered result;
  Row row(plan);
  Buffer<uint8_t> scratch;
  const size_t count = plan.types.size();
  const size_t overhead = style.key_ends.back() + count * sizeof "null" + 2 * kCellSlack;
  while (rows.at < rows.end && result.size < enough) {
    uint8_t* p = out.reserve(result.size + kMostGrowth * row.read(rows) + overhead) + result.size;
    const auto put = [&p](std::string_view text) { p = std::copy(text.begin(), text.end(), p); };
    const auto put_key = [&](size_t place) {
      const uint32_t start = place == 0 ? 0 : style.key_ends[place - 1];
      p = write_loosely(style.keys + start, style.key_ends[place] - start, p);
    };
    size_t reached = 0;
    const auto put_nulls = [&](size_t until) {
      for (; style.has_nulls && reached < until; ++reached) {
        put_key(reached);
        put("null,");
      }
      reached = until + 1;
    };

    if (style.has_commas) put(",\n");
    *p++ = '{';
    row.drain([&](size_t place, const Cell& cell) {
      put_nulls(place);
      put_key(place);
      const ColumnType type = plan.types[place];
      const bool is_quoted =
          type >= ColumnType::kText || (style.quotes_long_fractions && cell.kind == CellKind::kLongFraction);
      p = write_json(type == ColumnType::kJson ? as_text(cell, type, scratch) : cell, is_quoted, p);
      *p++ = ',';
    });
    put_nulls(count);
    p[-1] = '}';  // every row has an id, so there is a comma to replace
    if (!style.has_commas) *p++ = '\n';
    result.size = distance(out.data(), p);
  }
  return result;
}

}  // namespace jsonlane::tables
