#include "core/sinks/printer.h"

#include "core/sinks/portable.h"
#include "core/sinks/print_sink.h"

namespace jsonlane {

void print_window(Scanner& scanner, Printer& printer) { portable::read_window<PrintSink>(scanner, printer); }

}  // namespace jsonlane
