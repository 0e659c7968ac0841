# The engine's suites under AddressSanitizer and UndefinedBehaviorSanitizer, which end the process at a finding.
need_sanitized_build jsonlane
addon=$PWD/build-fuzz/jsonlane.node

enter_copy asan
install -D "$addon" build/Release/jsonlane.node
# Node frees little at its exit, so leaks are left to the fuzz targets.
write_node_with asan 'ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 UBSAN_OPTIONS=print_stacktrace=1'

JSONLANE_TEST_NODE=$PWD/node-asan JSONLANE_TEST_SCALE=0.1 run_suites "${asan_suites[@]}"
