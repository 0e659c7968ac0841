# The engine beside simdjson, with no Node in between. bench/suites/native.mjs builds and runs it.
cmake_minimum_required(VERSION 3.16)
project(race CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_BUILD_TYPE Release)
find_package(simdjson REQUIRED)
find_package(Threads REQUIRED)

set(ROOT ${CMAKE_CURRENT_SOURCE_DIR}/../..)
file(STRINGS ${ROOT}/native/sources.txt SOURCES REGEX "^native/(core/[^/]+$|kernels/|simd/)")
list(TRANSFORM SOURCES PREPEND ${ROOT}/)

add_executable(race race.cpp ${SOURCES})
target_include_directories(race PRIVATE ${ROOT}/native)
target_compile_options(race PRIVATE -Wall -Wextra -fno-tree-slp-vectorize)
target_link_libraries(race PRIVATE simdjson::simdjson Threads::Threads)
