// The grammar for sinks that gain nothing from being compiled for each instruction set. They still get their tokens
// from the scanner's kernel.
#pragma once

#define JSONLANE_TARGET portable

#include "kernels/scalar.h"

// This needs the above.
#include "core/grammar.h"
