cmake_minimum_required(VERSION 3.25)
# LLVM's package needs the C language.
project(patchfuse VERSION 0.2.0 LANGUAGES C CXX DESCRIPTION "Design distortion as a graph, compiled into one loop")

include(GNUInstallDirs)
option(PATCHFUSE_EDITOR "Build the editor, which needs Qt 6" ${PROJECT_IS_TOP_LEVEL})
option(PATCHFUSE_PLAYBACK "Build live playback, which needs PortAudio" ${PROJECT_IS_TOP_LEVEL})
option(PATCHFUSE_SHELLS "Build the ready-made plug-ins, with which an export needs no compiler" ${PROJECT_IS_TOP_LEVEL})
option(PATCHFUSE_BENCHMARKS "Build the benchmarks, which need Faust and FFTW" OFF)
option(PATCHFUSE_FUZZERS "Build the libFuzzer targets, which need Clang" OFF)
option(PATCHFUSE_UNITY "Compile each folder as one unit, which halves the time of a full build" ON)
option(PATCHFUSE_WERROR "Treat warnings as errors" OFF)
if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_TESTING "Build the tests" ON)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
  endif()
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_INSTALL_RPATH "$ORIGIN/../${CMAKE_INSTALL_LIBDIR}")

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# What every target of ours is compiled with.
add_library(patchfuse_options INTERFACE)
target_include_directories(patchfuse_options INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/generated)
target_compile_options(patchfuse_options INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wold-style-cast -Wnon-virtual-dtor
  -Woverloaded-virtual -fsigned-char -fno-semantic-interposition $<$<BOOL:${PATCHFUSE_WERROR}>:-Werror>
  $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)  # GCC 12 raises it falsely inside std::string.

# Makes each file's text available as `embedded::NAME` in "embedded/NAME.hpp", for exports to carry.
function(patchfuse_embed)
  foreach(file IN LISTS ARGN)
    cmake_path(GET file STEM name)
    file(READ ${file} text)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/embedded/${name}.hpp @ONLY CONTENT
      "#pragma once\nnamespace patchfuse::embedded {\ninline constexpr const char* @name@ = R\"source(@text@)source\";\n}\n")
  endforeach()
endfunction()

# Headers take most of the compiler's time, so the files of a folder share one pass over them.
function(patchfuse_compile_by_folder directory)
  get_directory_property(targets DIRECTORY ${directory} BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    foreach(source IN LISTS sources)
      cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${directory})
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(GET folder FILENAME group)
      set_source_files_properties(${source} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${group})
    endforeach()
  endforeach()
  get_directory_property(children DIRECTORY ${directory} SUBDIRECTORIES)
  foreach(child IN LISTS children)
    patchfuse_compile_by_folder(${child})
  endforeach()
endfunction()

add_subdirectory(engine)
add_subdirectory(plugin)
add_subdirectory(core)
add_subdirectory(nodes)
add_subdirectory(jit)
add_subdirectory(host)
add_subdirectory(cli)
if(PATCHFUSE_EDITOR)
  add_subdirectory(editor)
endif()

add_custom_target(patchfuse_floors COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR}
  -P ${PROJECT_SOURCE_DIR}/cmake/check_floors.cmake COMMENT "Checking that each folder uses only those below it")
add_dependencies(patchfuse patchfuse_floors)

# The library finds the presets beside itself, in the build tree as under an install prefix.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/patchfuse)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/patches ${PROJECT_BINARY_DIR}/share/patchfuse/patches SYMBOLIC)
install(DIRECTORY patches DESTINATION share/patchfuse)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN generate EXCLUDE)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The patchfuse project")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION sound)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "An editor, a renderer and a library for distortion patches, with C++, plug-in and web export.")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  if(PATCHFUSE_EDITOR)
    # Qt loads these at run time, so no scan finds them. Older releases keep the SVG plug-ins with the library.
    set(CPACK_DEBIAN_PACKAGE_DEPENDS "qt6-qpa-plugins, qt6-wayland, qt6-svg-plugins | libqt6svg6 (<< 6.7)")
  endif()
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ffmpeg")
  # For plug-ins from source, and for other platforms.
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "g++, lv2-dev, dpf-source, g++-mingw-w64-x86-64-posix, g++-aarch64-linux-gnu")
  include(CPack)
endif()

if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)
  enable_testing()
  add_subdirectory(docs/generate)
  add_subdirectory(tests)
endif()

if(PATCHFUSE_UNITY)
  patchfuse_compile_by_folder(${PROJECT_SOURCE_DIR})
endif()
