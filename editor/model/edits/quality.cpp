#include "editor/model/edits/quality.hpp"

#include "core/graph/patch_loader.hpp"
#include "core/text/leading_number.hpp"
#include "editor/model/edits/placing.hpp"

namespace patchfuse::editor {
namespace {

/// Whether the node, or any inside it, is of such a type.
bool holds(const NodeOutline& node, bool (*is_wanted)(const NodeType&)) {
  if (!node.used) return node.type != nullptr && is_wanted(*node.type);
  return node.used->outline && std::ranges::any_of(node.used->outline->nodes(), [is_wanted](const NodeOutline& inner) {
           return holds(inner, is_wanted);
         });
}

bool holds_distortion(const Face& face) { return holds(face, wants_oversampling); }

bool takes_antialias(const Face& face, const NodeSet& in_feedback) {
  return !in_feedback.contains(face.name()) && holds(face, [](const NodeType& type) { return bool(type.curve); });
}

/// 0 if it states none.
int stated_factor(const Face& face) {
  const Assignment* given = face.written.find("oversample");
  return given == nullptr ? 0 : leading_number<int>(given->value);
}

}  // namespace

NodeSet nodes_with_quality(const Diagram& diagram, const NodeSet& selected) {
  NodeSet nodes;
  for (const Face& face : diagram.faces) {
    const bool is_meant = selected.empty() ? stated_factor(face) != 1 : selected.contains(face.name());
    if (is_meant && (holds_distortion(face) || stated_factor(face) > 1)) nodes.insert(face.name());
  }
  return nodes;
}

bool any_takes_antialias(const Diagram& diagram, const NodeSet& nodes) {
  const NodeSet in_feedback = nodes_in_feedback(diagram);
  return std::ranges::any_of(
      nodes, [&](const std::string& name) { return takes_antialias(*diagram.find(name), in_feedback); });
}

const Quality* quality_of(const Diagram& diagram, const NodeSet& nodes) {
  const NodeSet in_feedback = nodes_in_feedback(diagram);
  const auto found = std::ranges::find_if(qualities, [&](const Quality& quality) {
    return std::ranges::all_of(nodes, [&](const std::string& name) {
      const Face& face = *diagram.find(name);
      return std::max(stated_factor(face), 1) == quality.oversample &&
             (!takes_antialias(face, in_feedback) || (face.settings.text("antialias") == "true") == quality.antialias);
    });
  });
  return found == qualities.end() ? nullptr : &*found;
}

void set_quality(Patch& patch, const NodeSet& nodes, const Quality& quality) {
  const Diagram diagram(patch);
  const NodeSet in_feedback = nodes_in_feedback(diagram);
  for (const std::string& name : nodes) {
    Node& node = node_called(patch, name);
    if (quality.oversample > 1) {
      node.set("oversample", quality.oversample);
    } else {
      node.erase("oversample");
    }
    if (quality.antialias && takes_antialias(*diagram.find(name), in_feedback)) {
      node.set("antialias", "true");
    } else {
      node.erase("antialias");
    }
  }
}

}  // namespace patchfuse::editor
