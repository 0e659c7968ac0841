# Built by cmake-js (`npm run build`). binding.gyp builds the same sources where there is no CMake.
cmake_minimum_required(VERSION 3.16)
project(jsonlane CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

file(STRINGS native/sources.txt SOURCES)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS native/sources.txt)

find_package(Threads REQUIRED)

add_library(jsonlane SHARED ${SOURCES} ${CMAKE_JS_SRC})
target_include_directories(jsonlane PRIVATE native)
target_include_directories(jsonlane SYSTEM PRIVATE ${CMAKE_JS_INC})
target_link_libraries(jsonlane PRIVATE ${CMAKE_JS_LIB} Threads::Threads)
target_compile_definitions(jsonlane PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)

# Hidden, because Node exports libraries of its own whose names could be mistaken for ours.
set_target_properties(jsonlane PROPERTIES PREFIX "" SUFFIX ".node" CXX_VISIBILITY_PRESET hidden
                                          VISIBILITY_INLINES_HIDDEN ON)

if(MSVC)
  target_compile_options(jsonlane PRIVATE /EHsc /utf-8 /Zc:preprocessor /constexpr:steps10000000)
  if(CMAKE_JS_NODELIB_DEF AND CMAKE_JS_NODELIB_TARGET)
    execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET}
                            ${CMAKE_STATIC_LINKER_FLAGS})
  endif()
else()
  # Left to itself, the compiler packs the sinks' cursors into vector registers, which slows every token.
  target_compile_options(jsonlane PRIVATE -Wall -Wextra -fno-tree-slp-vectorize)
endif()
