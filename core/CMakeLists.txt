find_package(yaml-cpp REQUIRED)
pkg_check_modules(PATCHFUSE_AUDIO REQUIRED IMPORTED_TARGET sndfile libmpg123 libebur128)

file(GLOB sources CONFIGURE_DEPENDS *.cpp analysis/*.cpp audio/*.cpp files/*.cpp graph/*.cpp ir/*.cpp lower/*.cpp
  patch/*.cpp reference/*.cpp text/*.cpp)
add_library(patchfuse_core OBJECT ${sources})
target_include_directories(patchfuse_core PUBLIC include)
target_link_libraries(patchfuse_core PUBLIC patchfuse_options
  PRIVATE $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp> PkgConfig::PATCHFUSE_AUDIO Threads::Threads)
# Without this, GCC does not vectorise the rounding of samples to integers.
set_source_files_properties(audio/audio_writer.cpp PROPERTIES COMPILE_OPTIONS -fno-trapping-math)
