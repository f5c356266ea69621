#pragma once

#include "editor/workspace.hpp"
#include "host/render/ending.hpp"

class QWidget;

// What the File menu makes from a patch. Each asks where it should go.
namespace patchfuse::editor {

/// The patch as it is now, for another thread to work on. Throws if it is not valid.
Patch valid_patch(const Workspace& workspace);

/// A warning for each file that it would pass on from outside its folder.
Names outside_files_of(const Patch& patch);

/// Of the sound that is chosen. For the live input, it asks for a file.
void render_to_file(Workspace& workspace, QWidget* parent, const Ending& ending);
void save_plots(Workspace& workspace, QWidget* parent);
/// Into a new folder, with every file that the patch needs.
void pack_to_folder(Workspace& workspace, QWidget* parent);
void export_code(Workspace& workspace, QWidget* parent);

}  // namespace patchfuse::editor
