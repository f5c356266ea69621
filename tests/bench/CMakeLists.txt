find_library(FAUST_LIBRARY NAMES faust libfaust.so.2 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(patchfuse-bench ${sources})
target_link_libraries(patchfuse-bench PRIVATE patchfuse patchfuse_test_options ${FAUST_LIBRARY} ${CMAKE_DL_LIBS})
add_dependencies(patchfuse-bench patchfuse_cli patchfuse_shells)

# The benchmark builds this itself, against two libraries. Building it here too gets it checked.
add_library(patchfuse_timer OBJECT timer/timer.cpp)
target_link_libraries(patchfuse_timer PRIVATE patchfuse)
