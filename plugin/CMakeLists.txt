# What a plug-in from source is made of.
file(GLOB wrappers CONFIGURE_DEPENDS common/*.hpp formats/*.hpp)
patchfuse_embed(${wrappers})

# What another platform's shells are made of, as `embedded::shell_sources`.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/engine/*.?pp *.?pp)
list(FILTER sources EXCLUDE REGEX "^engine/(live/|take_over)")
set(rows "")
foreach(file IN LISTS sources)
  file(READ ${PROJECT_SOURCE_DIR}/${file} text)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${file})
  string(APPEND rows "{\"${file}\", R\"source(${text})source\"},\n")
endforeach()
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/embedded/shell_sources.hpp @ONLY CONTENT
  "#pragma once\nnamespace patchfuse::embedded {\ninline constexpr const char* shell_sources[][2] = {\n@rows@};\n}\n")

# It has no shell for a format whose headers are missing. Exports then build that format from source.
add_custom_target(patchfuse_shells)
if(NOT PATCHFUSE_SHELLS)
  return()
endif()

add_library(patchfuse_shell OBJECT shell/shell.cpp)
target_link_libraries(patchfuse_shell PUBLIC patchfuse_options)
set(engine patchfuse_engine)
# A host cannot load code that has a sanitizer in it, so the shells then get an engine of their own.
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  set(engine "")
  get_target_property(engine_sources patchfuse_engine SOURCES)
  target_sources(patchfuse_shell PRIVATE ${engine_sources})
  target_compile_options(patchfuse_shell PUBLIC -fno-sanitize=all -Wno-psabi -ffp-contract=fast)
  target_link_options(patchfuse_shell PUBLIC -fno-sanitize=all)
endif()

# The library finds the shells beside itself. The arguments after `header` are the entry points.
function(patchfuse_add_shell format header)
  find_path(PATCHFUSE_${format}_HEADERS ${header} HINTS ENV PATCHFUSE_PLUGIN_HEADERS
    PATHS /usr/share/dpf/distrho/src /usr/local/share/dpf/distrho/src)
  if(NOT PATCHFUSE_${format}_HEADERS)
    message(STATUS "There is no ${header}, so an export of that format will need a compiler")
    return()
  endif()
  set(target patchfuse_${format}_shell)
  set(script ${CMAKE_CURRENT_BINARY_DIR}/${format}.map)
  file(CONFIGURE OUTPUT ${script} CONTENT "{ global: ${ARGN}; local: *; };\n")
  add_library(${target} MODULE shell/${format}_shell.cpp)
  target_include_directories(${target} SYSTEM PRIVATE ${PATCHFUSE_${format}_HEADERS})
  target_link_libraries(${target} PRIVATE patchfuse_shell ${engine})
  # The payload's segment takes the program header of the build id.
  target_link_options(${target} PRIVATE LINKER:--version-script=${script},--build-id,--gc-sections,--no-undefined -s)
  set_target_properties(${target} PROPERTIES PREFIX "" OUTPUT_NAME ${format} INSTALL_RPATH "" LINK_DEPENDS ${script}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/patchfuse-shells)
  install(TARGETS ${target} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/patchfuse-shells)
  install(FILES ${PROJECT_SOURCE_DIR}/host/export/plugin/${format}_notice.in
    DESTINATION ${CMAKE_INSTALL_DOCDIR}/notices RENAME ${format}.txt)
  add_dependencies(patchfuse_shells ${target})
endfunction()

patchfuse_add_shell(clap clap/plugin-factory.h clap_entry)
patchfuse_add_shell(lv2 lv2/core/lv2.h lv2_descriptor)
patchfuse_add_shell(vst3 travesty/factory.h GetPluginFactory ModuleEntry ModuleExit)
