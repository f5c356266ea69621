find_package(yaml-cpp REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(patchfuse_core OBJECT ${sources})
target_include_directories(patchfuse_core PUBLIC include)
target_link_libraries(patchfuse_core PUBLIC patchfuse_engine
  PRIVATE $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
