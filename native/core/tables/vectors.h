// Turns rows into a vector for each column, as src/tables/columns.ts describes them, all in one block of memory.
#pragma once

#include "core/tables/plan.h"

namespace jsonlane::tables {

// Offsets in the block, each a multiple of 8. For text, `values` has the rows' offsets into `bytes`.
struct VectorPlace {
  size_t present = 0;
  size_t values = 0;
  size_t bytes = 0;
  size_t byte_count = 0;
};

class VectorBatch {
 public:
  // Takes at least one row, and as many as give a block of about `enough` bytes. They must outlive this.
  VectorBatch(Rows& rows, const Plan& plan, size_t enough);

  // `block` is `size` zeros, aligned to 8. `timestamp` is the value of a column of that type.
  void fill(uint8_t* block, int64_t timestamp);

  size_t row_count = 0;
  size_t size = 0;
  std::vector<VectorPlace> places;

 private:
  Rows rows_;
  Plan plan_;
  Buffer<uint8_t> scratch_;
};

}  // namespace jsonlane::tables
