#include "core/stream/harvest.h"

namespace jsonlane {

void Harvest::clear() {
  entries.clear();
  faults.clear();
  batches.clear();
  nodes.count = printed_size = 0;
  heaviest = 0;
  nodes.words.trim();
  printed.trim();
}

}  // namespace jsonlane
