add_executable(patchfuse_docs main.cpp node_reference.cpp curve_gallery.cpp cabinet.cpp)
target_link_libraries(patchfuse_docs PRIVATE patchfuse patchfuse_options)

add_custom_target(docs COMMAND patchfuse_docs ${PROJECT_SOURCE_DIR} COMMENT "Writing the generated docs and the cabinet")
