find_package(GTest REQUIRED)
include(GoogleTest)
pkg_check_modules(SNDFILE REQUIRED IMPORTED_TARGET sndfile)

find_package(nlohmann_json REQUIRED)

add_library(patchfuse_test_options INTERFACE)
target_link_libraries(patchfuse_test_options INTERFACE nlohmann_json::nlohmann_json)
target_include_directories(patchfuse_test_options INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_options(patchfuse_test_options INTERFACE $<$<CONFIG:Release>:-O1>)  # Quicker to build.
target_compile_definitions(patchfuse_test_options INTERFACE
  SOURCE_FOLDER="${PROJECT_SOURCE_DIR}" BUILD_FOLDER="${PROJECT_BINARY_DIR}")

# For our own CLAP and VST3 hosts.
find_path(PLUGIN_HEADERS travesty/base.h PATHS $ENV{PATCHFUSE_PLUGIN_HEADERS} /usr/share/dpf/distrho/src REQUIRED)
add_library(patchfuse_plugin_headers INTERFACE)
target_include_directories(patchfuse_plugin_headers SYSTEM INTERFACE ${PLUGIN_HEADERS})
target_compile_definitions(patchfuse_plugin_headers INTERFACE PLUGIN_HEADERS="${PLUGIN_HEADERS}")

add_subdirectory(fuzz)
if(PATCHFUSE_BENCHMARKS)
  add_subdirectory(bench)
  target_link_libraries(patchfuse-bench PRIVATE patchfuse_plugin_headers)
endif()

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(patchfuse_test_support OBJECT ${support})
target_link_libraries(patchfuse_test_support PUBLIC patchfuse patchfuse_test_options GTest::gtest PkgConfig::SNDFILE)
target_compile_definitions(patchfuse_test_support PUBLIC BUILD_FLAGS="${CMAKE_CXX_FLAGS}" BUILD_COMPILER="${CMAKE_CXX_COMPILER}")

file(GLOB sources CONFIGURE_DEPENDS engine/*.cpp core/*.cpp nodes/*.cpp jit/*.cpp cli/*.cpp export/*.cpp)
add_executable(patchfuse_tests ${sources})
target_link_libraries(patchfuse_tests PRIVATE patchfuse_test_support patchfuse_properties GTest::gtest_main ${CMAKE_DL_LIBS})
target_link_libraries(patchfuse_tests PRIVATE patchfuse_plugin_headers)
add_dependencies(patchfuse_tests patchfuse_cli patchfuse_shells patchfuse_docs)
gtest_discover_tests(patchfuse_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES PROPERTIES TIMEOUT 900)

add_subdirectory(device)
add_subdirectory(editor)
add_subdirectory(release)
