# The engine under Clang's sanitizers: the libFuzzer targets, and the addon for the test suites. Compiling it takes
# most of the time, so they share one build.
cmake_minimum_required(VERSION 3.16)
project(jsonlane_fuzz CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

find_package(Threads REQUIRED)

get_filename_component(ROOT ../.. ABSOLUTE)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ROOT}/native/sources.txt)
file(STRINGS ${ROOT}/native/sources.txt ENGINE)
list(TRANSFORM ENGINE PREPEND ${ROOT}/)
set(BINDING ${ENGINE})
list(FILTER BINDING INCLUDE REGEX "/native/binding/")
list(FILTER ENGINE EXCLUDE REGEX "/native/binding/")

include_directories(${ROOT}/native)
include_directories(SYSTEM ${ROOT}/node_modules/node-addon-api ${ROOT}/node_modules/node-api-headers/include)
add_compile_definitions(NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
add_compile_options(-O1 -gline-tables-only -Wall -Wextra -fsanitize=address,undefined -fno-sanitize-recover=all)

# Only the engine guides the fuzzer. The harness's own branches would be noise.
add_library(engine STATIC ${ENGINE})
target_compile_options(engine PRIVATE -fsanitize=fuzzer-no-link)
target_link_libraries(engine PUBLIC Threads::Threads)
add_library(trial STATIC trial.cpp)

foreach(target kernels chunks utf8 threads reshape)
  add_executable(${target} ${target}.cpp)
  target_link_libraries(${target} PRIVATE trial engine)
  target_link_options(${target} PRIVATE -fsanitize=address,undefined,fuzzer)
endforeach()

# Node gets the sanitizers' runtime by LD_PRELOAD. Nothing here is quick enough to matter, so it is not optimised.
add_library(jsonlane MODULE EXCLUDE_FROM_ALL ${BINDING})
target_compile_options(jsonlane PRIVATE -O0)
target_link_libraries(jsonlane PRIVATE engine)
set_target_properties(jsonlane PROPERTIES PREFIX "" SUFFIX ".node")

# Only so that clang-tidy knows how to read it.
add_library(pages OBJECT EXCLUDE_FROM_ALL pages.cpp)
