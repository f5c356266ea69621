pkg_check_modules(PATCHFUSE_AUDIO REQUIRED IMPORTED_TARGET sndfile libmpg123 opusfile taglib libebur128 soxr)

# What exports carry. A folder called "wrappers" holds C++ that only they compile.
file(GLOB_RECURSE templates CONFIGURE_DEPENDS export/*.in export/*.js export/*.css export/*.html)
file(GLOB wrappers CONFIGURE_DEPENDS export/*/wrappers/*.hpp)
patchfuse_embed(${templates} ${wrappers})

file(GLOB sources CONFIGURE_DEPENDS *.cpp analysis/*.cpp audio/*.cpp export/*.cpp export/*/*.cpp os/*.cpp render/*.cpp)
add_library(patchfuse_host OBJECT ${sources})
target_include_directories(patchfuse_host PUBLIC include)
target_compile_definitions(patchfuse_host PRIVATE PATCHFUSE_VERSION="${PROJECT_VERSION}")
target_link_libraries(patchfuse_host PUBLIC patchfuse_nodes patchfuse_jit
  PRIVATE PkgConfig::PATCHFUSE_AUDIO Threads::Threads ${CMAKE_DL_LIBS})
# Without this, GCC does not vectorise the rounding of samples to integers.
set_source_files_properties(audio/audio_writer.cpp PROPERTIES COMPILE_OPTIONS -fno-trapping-math)

# One shared library, so that its users need none of its dependencies' headers.
add_library(patchfuse SHARED)
add_library(patchfuse::patchfuse ALIAS patchfuse)
target_link_libraries(patchfuse PRIVATE patchfuse_engine patchfuse_core patchfuse_nodes patchfuse_jit patchfuse_host)
target_compile_features(patchfuse PUBLIC cxx_std_20)
target_include_directories(patchfuse PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/core/include>
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(patchfuse PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/patchfuse)
write_basic_package_version_file(patchfuse-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS patchfuse EXPORT patchfuse)
install(EXPORT patchfuse NAMESPACE patchfuse:: FILE patchfuse-config.cmake DESTINATION ${package_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/patchfuse-config-version.cmake DESTINATION ${package_folder})
install(DIRECTORY ../core/include/ include/ TYPE INCLUDE)

if(PATCHFUSE_PLAYBACK OR PATCHFUSE_EDITOR)
  add_subdirectory(device)
endif()
