# What C++ exports carry.
file(GLOB portable CONFIGURE_DEPENDS simd/*.hpp convolution/*.hpp capture/*.hpp run/*.hpp payload/plugin_description.hpp)
patchfuse_embed(${portable})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(patchfuse_engine OBJECT ${sources})
target_link_libraries(patchfuse_engine PUBLIC patchfuse_options)
# Its wide vectors never cross a call, so their calling convention does not matter. That takes inlining, in any build.
set_source_files_properties(inserts/inserts.cpp PROPERTIES
  COMPILE_OPTIONS "-Wno-psabi;-ffp-contract=fast;$<$<NOT:$<CONFIG:Release>>:-O1>")
