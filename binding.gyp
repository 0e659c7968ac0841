# What `npm install` compiles when no prebuilt binary fits. CMakeLists.txt builds the same sources.
{
  "targets": [
    {
      "target_name": "jsonlane",
      "sources": ["<!@(node -p \"fs.readFileSync('native/sources.txt', 'utf8')\")"],
      "include_dirs": ["native", "<!(node -p \"require('node-addon-api').include_dir\")"],
      "defines": ["NAPI_VERSION=8", "NAPI_CPP_EXCEPTIONS", "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS", "NDEBUG"],
      "defines!": ["_HAS_EXCEPTIONS=0"],
      "cflags_cc": ["-std=c++20", "-O3", "-fvisibility=hidden", "-fvisibility-inlines-hidden", "-fno-tree-slp-vectorize"],
      "cflags_cc!": ["-fno-exceptions", "-std=gnu++17"],
      "cflags!": ["-fno-omit-frame-pointer"],
      "xcode_settings": {
        "CLANG_CXX_LANGUAGE_STANDARD": "c++20",
        "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
        "GCC_SYMBOLS_PRIVATE_EXTERN": "YES",
        "MACOSX_DEPLOYMENT_TARGET": "11.0",
        "OTHER_CFLAGS": ["-fno-tree-slp-vectorize"]
      },
      "msvs_settings": {
        "VCCLCompilerTool": {
          "ExceptionHandling": 1,
          "AdditionalOptions": ["/std:c++20", "/utf-8", "/Zc:preprocessor", "/constexpr:steps10000000"],
          "AdditionalOptions!": ["-std:c++17"]
        }
      }
    }
  ]
}
