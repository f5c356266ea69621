if(TARGET patchfuse_device)
  target_sources(patchfuse_tests PRIVATE jack_test.cpp player_test.cpp)
  target_link_libraries(patchfuse_tests PRIVATE patchfuse_device)
endif()
