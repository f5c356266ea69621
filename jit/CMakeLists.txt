# LLVM's package accepts only its exact version, so look for the oldest one that will do.
foreach(major RANGE 19 24)
  list(APPEND llvm_folders /usr/lib/llvm-${major})
endforeach()
find_package(LLVM REQUIRED CONFIG HINTS ${llvm_folders})
if(LLVM_VERSION_MAJOR LESS 19)
  message(FATAL_ERROR "patchfuse needs LLVM 19 or later, not ${LLVM_VERSION}; install llvm-19-dev, or set LLVM_DIR")
endif()

file(GLOB runtime CONFIGURE_DEPENDS runtime/*.hpp export/*.in)
patchfuse_embed(${runtime})

file(GLOB sources CONFIGURE_DEPENDS *.cpp export/*.cpp llvm/*.cpp vectorise/*.cpp)
add_library(patchfuse_jit OBJECT ${sources})
target_include_directories(patchfuse_jit PUBLIC include)
target_include_directories(patchfuse_jit SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
target_compile_definitions(patchfuse_jit PRIVATE PATCHFUSE_VERSION="${PROJECT_VERSION}")
target_link_libraries(patchfuse_jit PUBLIC patchfuse_nodes PRIVATE LLVM ${CMAKE_DL_LIBS})
# Its wide vectors never cross a call, so their calling convention does not matter.
set_source_files_properties(host_convolver.cpp PROPERTIES COMPILE_OPTIONS "-Wno-psabi;-ffp-contract=fast")

# One shared library, so that its users need none of its dependencies' headers.
add_library(patchfuse SHARED)
add_library(patchfuse::patchfuse ALIAS patchfuse)
target_link_libraries(patchfuse PRIVATE patchfuse_core patchfuse_nodes patchfuse_jit)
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
