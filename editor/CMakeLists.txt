find_package(Qt6 6.2 REQUIRED COMPONENTS Widgets Svg)

# The document and its sound have no widgets.
file(GLOB model_sources CONFIGURE_DEPENDS model/*.cpp sound/*.cpp)
add_library(patchfuse_editor_model STATIC ${model_sources})
target_link_libraries(patchfuse_editor_model PUBLIC patchfuse_device)
