# What runs on several threads, under ThreadSanitizer: reading ahead, the splitter on Node's pool, and workers.
need_clang

enter_copy tsan
# Not optimised, since compiling would take longer than the tests do.
npx cmake-js build --log-level warn --parallel "$(nproc)" --CDCMAKE_CXX_COMPILER=clang++-19 \
  --CDCMAKE_CXX_FLAGS_RELEASE='-O0 -gline-tables-only -fsanitize=thread'
mkdir reports
write_node_with tsan "TSAN_OPTIONS=exitcode=0:log_path=$PWD/reports/tsan"

JSONLANE_TEST_NODE=$PWD/node-tsan run_suites "${tsan_suites[@]}"

# Node is not instrumented, so the atomics that order its own threads are not seen. A report counts if the engine is
# in it, and the access itself is not V8's or Node's.
find reports -type f -exec cat {} + | awk -v RS='==================' '
  /jsonlane\.node/ && !/SUMMARY: [^\n]* in (v8::|node::|uv_)/ { print; found = 1 }
  END { exit found }'
