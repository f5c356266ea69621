find_package(GTest REQUIRED)
pkg_check_modules(SNDFILE REQUIRED IMPORTED_TARGET sndfile)

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp core/*.cpp nodes/*.cpp jit/*.cpp cli/*.cpp)
add_executable(patchfuse_tests ${sources})
target_include_directories(patchfuse_tests PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(patchfuse_tests PRIVATE patchfuse GTest::gtest_main PkgConfig::SNDFILE)
target_compile_options(patchfuse_tests PRIVATE -O1)
target_compile_definitions(patchfuse_tests PRIVATE SOURCE_FOLDER="${PROJECT_SOURCE_DIR}" BUILD_FOLDER="${PROJECT_BINARY_DIR}")
add_dependencies(patchfuse_tests patchfuse_cli patchfuse_docs)

include(GoogleTest)
gtest_discover_tests(patchfuse_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES PROPERTIES TIMEOUT 600)
