// Puts a kernel together from the algorithms, over whichever vector layer was included before.
#pragma once

#include "kernels/decode.h"
#include "kernels/encode.h"
#include "kernels/index.h"
#include "kernels/lines.h"
#include "kernels/minify.h"
#include "kernels/short_number.h"

// These need the above.
#include "kernels/entry_points.h"
