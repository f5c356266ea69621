find_package(nlohmann_json 3.10 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(patchfuse_nodes OBJECT ${sources})
target_link_libraries(patchfuse_nodes PUBLIC patchfuse_core PRIVATE nlohmann_json::nlohmann_json)
