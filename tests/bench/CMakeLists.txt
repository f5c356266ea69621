find_library(FAUST_LIBRARY NAMES faust libfaust.so.2 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(patchfuse-bench ${sources})
target_link_libraries(patchfuse-bench PRIVATE patchfuse patchfuse_test_options ${FAUST_LIBRARY} ${CMAKE_DL_LIBS})
add_dependencies(patchfuse-bench patchfuse_cli)
