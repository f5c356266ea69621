if(NOT PATCHFUSE_EDITOR)
  return()
endif()
find_package(Qt6 REQUIRED COMPONENTS Widgets Test)

add_executable(patchfuse_editor_tests driver.cpp canvas_test.cpp files_test.cpp model_test.cpp panels_test.cpp)
target_link_libraries(patchfuse_editor_tests PRIVATE patchfuse_editor_widgets patchfuse_test_support Qt6::Test)
add_dependencies(patchfuse_editor_tests patchfuse_cli patchfuse-editor)
gtest_discover_tests(patchfuse_editor_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 300)

if(PATCHFUSE_BENCHMARKS)
  add_executable(patchfuse-editor-bench bench.cpp)
  target_link_libraries(patchfuse-editor-bench PRIVATE patchfuse_editor_widgets patchfuse_test_options)
endif()
