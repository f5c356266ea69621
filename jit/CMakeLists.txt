# LLVM's package accepts only its exact version, so look for the oldest one that will do.
file(GLOB llvm_folders /usr/lib/llvm-19 /usr/lib/llvm-[2-9][0-9])
find_package(LLVM REQUIRED CONFIG HINTS ${llvm_folders})
if(LLVM_VERSION_MAJOR LESS 19)
  unset(LLVM_DIR CACHE)  # Or the next run would not find a newer one that has been installed since.
  message(FATAL_ERROR "patchfuse needs LLVM 19 or later, not ${LLVM_VERSION}; install llvm-19-dev, or set LLVM_DIR")
endif()

file(GLOB support CONFIGURE_DEPENDS cpp/*.in cpp/support/*.hpp simple/*.in simple/support/*.hpp)
patchfuse_embed(${support})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(patchfuse_jit OBJECT ${sources})
target_include_directories(patchfuse_jit SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
target_link_libraries(patchfuse_jit PUBLIC patchfuse_core PRIVATE LLVM)
