# What runs on several threads, under ThreadSanitizer: reading ahead, the splitter on Node's pool, and workers.
need_clang
suppressions=$PWD/.ci/tsan-suppressions.txt

enter_copy tsan
# Not optimised, since compiling would take longer than the tests do.
npx cmake-js build --log-level warn --parallel "$(nproc)" --CDCMAKE_CXX_COMPILER=clang++-19 \
  --CDCMAKE_CXX_FLAGS_RELEASE='-O0 -gline-tables-only -fsanitize=thread'
write_node_with tsan "TSAN_OPTIONS=halt_on_error=1:suppressions=$suppressions"

JSONLANE_TEST_NODE=$PWD/node-tsan run_suites "${tsan_suites[@]}"
