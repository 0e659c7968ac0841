# What a new contributor runs: it installs, builds with CMake, and tests every kernel that this CPU has.
need_compiler

npm test
