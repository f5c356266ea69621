add_executable(patchfuse_release_tests observer.cpp patches_test.cpp manual_test.cpp songs_test.cpp)
target_link_libraries(patchfuse_release_tests PRIVATE patchfuse_test_support GTest::gtest_main)
target_link_libraries(patchfuse_release_tests PRIVATE patchfuse_plugin_headers ${CMAKE_DL_LIBS})
add_dependencies(patchfuse_release_tests patchfuse_cli patchfuse_shells)
if(PATCHFUSE_EDITOR)
  add_dependencies(patchfuse_release_tests patchfuse-editor)
endif()
target_compile_definitions(patchfuse_release_tests PRIVATE
  HAS_EDITOR=$<BOOL:${PATCHFUSE_EDITOR}> HAS_PLAYBACK=$<TARGET_EXISTS:patchfuse_device>)
gtest_discover_tests(patchfuse_release_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
  TEST_FILTER "-*DISABLED_Record*" PROPERTIES TIMEOUT 900)
