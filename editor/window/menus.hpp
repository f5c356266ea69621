#pragma once

namespace patchfuse::editor {

class MainWindow;

/// The menu bar, the canvas's own menu, and the buttons above the canvas.
void add_menus(MainWindow& window);

/// Sets the program's name, icon and look. Call it once there is a `QApplication`.
void set_up_application();

}  // namespace patchfuse::editor
