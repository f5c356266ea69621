#include "editor/sound/rerouting.hpp"

#include "editor/model/edits/inner_patches.hpp"

namespace patchfuse::editor {

void send_to_out(Patch& patch, const std::vector<Endpoint>& outputs) {
  const Names sides = Diagram(patch).faces.back().ports.inputs;
  std::erase_if(patch.wires, [](const Wire& wire) { return wire.to.node == "out"; });
  for (std::size_t side = 0; side < sides.size(); ++side)
    patch.wires.push_back({outputs[std::min(side, outputs.size() - 1)], {"out", sides[side]}});
}

void change_own_copy(Patch& patch, std::span<const std::string> trail, Route route, const Edit& change) {
  if (trail.empty()) return change(patch);
  const std::string& name = trail.front();
  const Diagram diagram(patch);
  const Face* face = diagram.find(name);
  if (face == nullptr) throw Error(concat("there is no node called ", quote(name)));
  Patch inner = patch_run_by(patch, *patch.find(name));
  remove_unused_patches(inner);
  change_own_copy(inner, trail.subspan(1), route, change);
  const std::string copy = keep_copy(patch, std::move(inner));
  Node& node = patch.find(name)->set("use", copy);
  if (is_doubled(*face)) node.set("channels", "stereo");
  if (route == Route::as_wired) return;
  node.erase("bypass");
  std::erase_if(patch.wires, [&name](const Wire& wire) { return wire.from.node == name; });
  std::vector<Endpoint> outputs;
  outputs.reserve(face->ports.outputs.size());
  for (const std::string& port : face->ports.outputs) outputs.push_back({name, port});
  send_to_out(patch, outputs);
}

}  // namespace patchfuse::editor
