# Input past each limit, in processes whose memory and CPU time are capped by prlimit.
need_apt util-linux

enter_prebuilt caps
JSONLANE_TEST_CAPS=1 run_suites caps
