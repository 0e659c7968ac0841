# The suites that are run again in other conditions. NAME stands for test/NAME.test.mjs.

# Their results depend on the kernel: also run on NEON.
kernel_suites=(conformance edges errors kernels keys numbers schema strings text-tools typed-array utf8)

# They also depend on V8 or on Node's own modules: run on every supported Node.
engine_suites=("${kernel_suites[@]}" corpus encodings hosts inputs lazy loading options parse-async reviver sax
  sources stream stream-closing stringify threads values view)

# Run under ASan and UBSan. Add a suite that reaches new C++, unless it measures memory or starts many processes.
asan_suites=("${kernel_suites[@]}" corpus encodings inputs lazy options parse-async properties reviver sax
  stream stream-closing stream-properties stream-skipping threads values reshape reshape-conversions reshape-properties
  tables/ids tables/properties tables/shapes store/indexes)

# Run under TSan. Add a suite in which C++ runs on more than one thread.
tsan_suites=(threads)
