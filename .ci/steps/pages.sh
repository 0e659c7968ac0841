# Input that ends or starts at an unreadable page, on the build that users get. The `neon` step does the same for Arm.
need_compiler

enter_prebuilt pages
JSONLANE_TEST_PAGES=$(build_pages_addon g++) run_suites pages
