find_package(Qt6 6.2 REQUIRED COMPONENTS Widgets Svg)
pkg_check_modules(PATCHFUSE_LISTENING REQUIRED IMPORTED_TARGET rtmidi alsa jack libebur128)

# The document and its sound have no Qt.
file(GLOB model_sources CONFIGURE_DEPENDS listening/*.cpp model/*/*.cpp sound/*.cpp workspace*.cpp)
add_library(patchfuse_editor_model STATIC ${model_sources})
target_link_libraries(patchfuse_editor_model PUBLIC patchfuse_device PRIVATE patchfuse_options PkgConfig::PATCHFUSE_LISTENING)

file(GLOB widget_sources CONFIGURE_DEPENDS canvas/*.cpp dialogs/*.cpp look/*.cpp panels/*.cpp plots/*.cpp window/*.cpp)
add_library(patchfuse_editor_widgets STATIC ${widget_sources})
target_link_libraries(patchfuse_editor_widgets PUBLIC patchfuse_editor_model Qt6::Widgets PRIVATE patchfuse_options Qt6::Svg)
target_compile_definitions(patchfuse_editor_widgets PUBLIC QT_NO_KEYWORDS)
qt_add_resources(patchfuse_editor_widgets look PREFIX / BASE look FILES look/arrow.svg look/icon.svg)
# The time goes inside Qt, so optimising harder here only slows the build.
target_compile_options(patchfuse_editor_widgets PRIVATE $<$<CONFIG:Release>:-O1>)

add_executable(patchfuse-editor main.cpp)
target_link_libraries(patchfuse-editor PRIVATE patchfuse_editor_widgets patchfuse_options)

install(TARGETS patchfuse-editor)
install(FILES patchfuse-editor.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
install(FILES look/icon.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps RENAME patchfuse.svg)
