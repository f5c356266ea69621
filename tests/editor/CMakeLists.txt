if(NOT PATCHFUSE_EDITOR)
  return()
endif()
find_package(Qt6 REQUIRED COMPONENTS Widgets Test)
pkg_check_modules(RTMIDI REQUIRED IMPORTED_TARGET rtmidi)

add_library(patchfuse_random_edits STATIC random_edits.cpp)
target_link_libraries(patchfuse_random_edits PUBLIC patchfuse_editor_model patchfuse_test_options)

# With no Qt, so that it is quick to build under ThreadSanitizer.
add_executable(patchfuse_editor_threads_tests threads.cpp)
target_link_libraries(patchfuse_editor_threads_tests PRIVATE patchfuse_random_edits patchfuse_test_support GTest::gtest_main)
add_dependencies(patchfuse_editor_threads_tests patchfuse_mock_card)
gtest_discover_tests(patchfuse_editor_threads_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)

file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(patchfuse_editor_tests driver.cpp ${sources})
target_link_libraries(patchfuse_editor_tests PRIVATE patchfuse_editor_widgets patchfuse_test_support Qt6::Test PkgConfig::RTMIDI)
target_link_libraries(patchfuse_editor_tests PRIVATE patchfuse_random_edits)
add_dependencies(patchfuse_editor_tests patchfuse_cli patchfuse_shells patchfuse-editor patchfuse_mock_card)
gtest_discover_tests(patchfuse_editor_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 300)

if(PATCHFUSE_BENCHMARKS)
  add_executable(patchfuse-editor-bench bench.cpp)
  target_link_libraries(patchfuse-editor-bench PRIVATE patchfuse_editor_widgets patchfuse_test_options)
endif()
