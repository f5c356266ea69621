#include "editor/canvas/drops.hpp"

#include <QDropEvent>
#include <QMimeData>

#include "editor/dialogs/dialogs.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/files/file_parameters.hpp"
#include "editor/panels/catalogue.hpp"

namespace patchfuse::editor {
namespace {

/// Several files, such as a patch with a sound, are meant to be opened, which the window does.
std::optional<std::filesystem::path> only_file_in(const QMimeData& carried) {
  const QList<QUrl> urls = carried.urls();
  return urls.size() == 1 && urls.front().isLocalFile() ? std::optional(path_of(urls.front().toLocalFile()))
                                                        : std::nullopt;
}

/// What a node would run, if a patch is what is carried.
std::optional<std::string> use_in(const QMimeData& carried, const Patch& host) {
  if (const std::optional<std::filesystem::path> file = only_file_in(carried))
    return is_named_as_patch(*file) ? std::optional(use_for(*file, host)) : std::nullopt;
  if (!carried.hasFormat(patch_use_mime)) return std::nullopt;
  const std::string key = carried.data(patch_use_mime).toStdString();
  return std::filesystem::path(key).is_absolute() ? use_for(key, host) : key;
}

}  // namespace

std::optional<Endpoint> Drops::taker_of(const QDropEvent& event) const {
  const std::optional<std::filesystem::path> file = only_file_in(*event.mimeData());
  const Face* face = scene_.diagram.find(viewport_.hit_at(event.position()).at.node);
  const std::string parameter = file && face != nullptr ? parameter_for(*face, *file) : "";
  return parameter.empty() ? std::nullopt : std::optional(Endpoint{face->name(), parameter});
}

bool Drops::may_take(const QMimeData& carried) {
  return carried.hasFormat(node_type_mime) || carried.hasFormat(patch_use_mime) || only_file_in(carried);
}

Overlay Drops::overlay_for(const QDropEvent& event) const {
  const QMimeData& carried = *event.mimeData();
  const std::optional<std::filesystem::path> file = only_file_in(carried);
  Overlay overlay;
  if (const std::optional<Endpoint> taker = taker_of(event)) {
    overlay.drop_node = taker->node;
  } else if (!file || is_named_as_patch(*file) || type_for(*file) != nullptr) {
    overlay.drop_target = scene_.wire_near(viewport_.pointer_at(event.position()).at, drop_reach);
  }
  return overlay;
}

bool Drops::take(const QDropEvent& event) {
  const QPointF point = viewport_.pointer_at(event.position()).at;
  const QMimeData& carried = *event.mimeData();
  const std::optional<Wire> wire = scene_.wire_near(point, drop_reach);
  const std::optional<std::filesystem::path> file = only_file_in(carried);
  if (const std::optional<Endpoint> taker = taker_of(event); taker && file) {
    workspace_.setting.give_file(*taker, *file);
  } else if (const std::optional<std::string> use = use_in(carried, workspace_.document.patch())) {
    workspace_.adding.add_patch(*use, position_at(point), wire);
  } else if (const NodeType* type = file ? type_for(*file) : nullptr) {
    workspace_.adding.add_for_file(*type, *file, position_at(point), wire);
  } else if (file) {
    return false;
  } else {
    workspace_.adding.add(carried.data(node_type_mime).toStdString(), position_at(point), wire);
  }
  return true;
}

}  // namespace patchfuse::editor
