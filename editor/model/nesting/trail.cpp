#include "editor/model/nesting/trail.hpp"

#include "core/limits.hpp"
#include "editor/model/diagram/layout.hpp"
#include "editor/model/diagram/values.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/edits/macros.hpp"
#include "editor/model/nesting/stereo.hpp"

namespace patchfuse::editor {
namespace {

/// The indices into `patches` that lead from the whole patch to where an inner one is written.
using Address = std::vector<std::size_t>;

template <class Whole>
Whole& written_at(Whole& whole, const Address& address) {
  Whole* patch = &whole;
  for (const std::size_t index : address) patch = &patch->patches[index].patch;
  return *patch;
}

/// What `use` means to the patch at an address: one of its own `patches`, or else of those around it.
std::optional<Address> address_of(const Patch& whole, Address host, const std::string& use) {
  while (true) {
    const Patch& holder = written_at(whole, host);
    if (const InnerPatch* found = inner_called(holder, use)) {
      host.push_back(static_cast<std::size_t>(found - holder.patches.data()));
      return host;
    }
    if (host.empty()) return std::nullopt;
    host.pop_back();
  }
}

Patch standing_alone(const Patch& whole, Address address) {
  Patch patch = written_at(whole, address);
  patch.file = whole.file;
  while (!address.empty()) {
    address.pop_back();
    for (const InnerPatch& inner : written_at(whole, address).patches) {
      if (inner_called(patch, inner.name) == nullptr) patch.patches.push_back(inner);
    }
  }
  return patch;
}

/// The reverse of `standing_alone`.
void put_back(Patch& whole, const Address& address, Patch patch) {
  std::erase_if(patch.patches, [&](const InnerPatch& inner) {
    const std::optional<Address> found = address_of(whole, address, inner.name);
    return found && found->size() <= address.size();
  });
  if (!address.empty()) patch.file.clear();
  written_at(whole, address) = std::move(patch);
}

/// The nodes that run the patch at an address, by the address of the patch that they are in.
using Users = std::map<Address, Names>;

void add_users(const Patch& whole, const Address& used, const Address& host, Users& users) {
  const Patch& patch = written_at(whole, host);
  for (const Node& node : patch.nodes) {
    const std::string use = use_of(node);
    if (!use.empty() && address_of(whole, host, use) == used) users[host].push_back(node.name);
  }
  for (std::size_t i = 0; i < patch.patches.size(); ++i) {
    Address inner = host;
    inner.push_back(i);
    add_users(whole, used, inner, users);
  }
}

Users users_of(const Patch& whole, const Address& used) {
  Users users;
  add_users(whole, used, {}, users);
  return users;
}

/// A knob whose value is decided further out: by a node on the trail, or by a macro.
struct Overridden {
  Endpoint knob;
  Address host;
  Endpoint source;  ///< In the patch at `host`. A macro has no port.
  std::optional<std::string> value;
};

struct Stop {
  Patch patch;  ///< As it is written, but standing alone.
  Address address{};
  std::optional<std::filesystem::path> borrowed_from{};
  std::vector<Overridden> overridden{};
};

Patch as_heard(const Stop& stop) {
  Patch patch = stop.patch;
  for (const Overridden& given : stop.overridden) {
    if (given.value) write_value(patch, given.knob, given.value);
  }
  return patch;
}

/// The outermost decision wins.
std::optional<Overridden> decision_on(const Stop& stop, const Endpoint& knob) {
  const auto found = std::ranges::find(stop.overridden, knob, &Overridden::knob);
  if (found != stop.overridden.end()) return *found;
  if (const Macro* macro = macro_turning(stop.patch, knob)) {
    const Diagram diagram(as_heard(stop));
    const Face* face = diagram.find(knob.node);
    const Sweep* sweep = face == nullptr ? nullptr : face->find_sweep(knob.port);
    if (sweep == nullptr) return Overridden{knob, stop.address, {macro->name}, std::nullopt};
    return Overridden{
        knob, stop.address, {macro->name}, value_text(*sweep->knob, sweep->value(), sweep->style, Digits::fine)};
  }
  const std::optional<std::string> value = written_value(stop.patch, knob);
  return value ? std::optional(Overridden{knob, stop.address, knob, value}) : std::nullopt;
}

Stop step_into(const Patch& whole, const Stop& from, const std::string& name) {
  const Node* node = from.patch.find(name);
  if (node == nullptr) throw Error(concat("there is no node called ", quote(name)));
  const std::optional<Address> own = from.borrowed_from ? std::nullopt : address_of(whole, from.address, use_of(*node));
  Stop stop{own ? standing_alone(whole, *own) : patch_run_by(from.patch, *node), own.value_or(Address())};
  if (!own) stop.borrowed_from = from.borrowed_from.value_or(stop.patch.file);
  for (const auto& [key, knob] : offered_knobs(stop.patch)) {
    if (std::optional<Overridden> decision = decision_on(from, {name, key})) {
      decision->knob = knob;
      stop.overridden.push_back(*decision);
    }
  }
  return stop;
}

Stop end_of(const Patch& whole, const Trail& trail) {
  if (trail.size() > limits::patch_depth) throw Error(concat("patches nest at most ", limits::patch_depth, " deep"));
  Stop stop{whole};
  for (const std::string& name : trail) stop = step_into(whole, stop, name);
  return stop;
}

/// The new name, if any, of each knob that a patch no longer offers by its old one.
using NewKeys = std::map<std::string, std::optional<std::string>>;

NewKeys new_keys(const Patch& before, const Patch& after, const KnobMoves& moves) {
  std::map<std::string, std::string> keys;
  for (const auto& [key, knob] : offered_knobs(after)) keys[to_string(knob)] = key;
  NewKeys changed;
  for (const auto& [key, knob] : offered_knobs(before)) {
    const auto move = moves.find(to_string(knob));
    const std::optional<Endpoint> now = move == moves.end() ? std::optional(knob) : move->second;
    const auto found = now ? keys.find(to_string(*now)) : keys.end();
    if (found == keys.end()) {
      changed[key] = std::nullopt;
    } else if (found->second != key) {
      changed[key] = found->second;
    }
  }
  return changed;
}

void take_new_keys(Node& node, const NewKeys& keys, KnobMoves& moves) {
  std::erase_if(node.parameters,
                [&](const Assignment& given) { return keys.contains(given.name) && !keys.at(given.name); });
  for (Assignment& given : node.parameters) {
    if (keys.contains(given.name)) given.name = keys.at(given.name).value_or("");
  }
  for (const auto& [key, new_key] : keys)
    moves[concat(node.name, ".", key)] = new_key ? std::optional(Endpoint{node.name, *new_key}) : std::nullopt;
}

/// A host's own knobs are named after those of its nodes, so the change spreads outwards. `passed` stops a cycle.
void update_users(const Patch& before, Patch& whole, const Address& address, const KnobMoves& moves,
                  std::set<Address> passed, KnobMoves& outermost) {
  if (address.empty()) return outermost.insert(moves.begin(), moves.end());
  if (!passed.insert(address).second) return;
  const NewKeys keys = new_keys(standing_alone(before, address), standing_alone(whole, address), moves);
  if (keys.empty()) return;
  for (const auto& [host, nodes] : users_of(whole, address)) {
    KnobMoves host_moves;
    for (const std::string& name : nodes) take_new_keys(*written_at(whole, host).find(name), keys, host_moves);
    follow_knobs(written_at(whole, host), host_moves);
    update_users(before, whole, host, host_moves, passed, outermost);
  }
}

KnobMoves store(Patch& whole, const Address& address, Patch patch, const KnobMoves& moves) {
  const Patch before = whole;
  const Channels channels = patch.channels;
  place_unplaced(patch);
  put_back(whole, address, std::move(patch));
  KnobMoves outermost;
  update_users(before, whole, address, moves, {}, outermost);
  if (channels == written_at(before, address).channels) return outermost;
  for (const auto& [host, nodes] : users_of(whole, address)) {
    for (const std::string& name : nodes) follow_channels(written_at(whole, host), name, channels);
  }
  return outermost;
}

}  // namespace

Inside look_inside(const Patch& whole, const Trail& trail) {
  const Stop stop = end_of(whole, trail);
  Inside inside{as_heard(stop), stop.borrowed_from};
  place_unplaced(inside.patch);
  for (const auto& [host, nodes] : stop.borrowed_from ? Users() : users_of(whole, stop.address))
    inside.uses += nodes.size();
  return inside;
}

bool leads_to_trail(const Patch& whole, const Trail& trail, const std::string& use) {
  NodeSet passed;
  Stop stop{whole};
  for (const std::string& name : trail) {
    passed.insert(use_of(*stop.patch.find(name)));
    stop = step_into(whole, stop, name);
  }
  stop.patch.nodes.clear();
  add_patch_node(stop.patch, use, {});
  return std::ranges::any_of(needed_patches(stop.patch),
                             [&](const std::string& name) { return passed.contains(name); });
}

void copy_borrowed(Patch& whole, const Trail& trail) {
  Stop stop{whole};
  for (const std::string& name : trail) {
    if (const Stop next = step_into(whole, stop, name); next.borrowed_from) {
      const std::string copy = keep_copy(stop.patch, next.patch);
      stop.patch.find(name)->set("use", copy);
      put_back(whole, stop.address, stop.patch);
    }
    stop = step_into(whole, stop, name);
  }
}

KnobMoves edit_inside(Patch& whole, const Trail& trail, const Edit& change) {
  if (trail.empty()) {
    change(whole);
    return {};
  }
  const Stop stop = end_of(whole, trail);
  Patch shown = as_heard(stop);
  place_unplaced(shown);
  Patch patch = shown;
  change(patch);
  if (to_yaml(patch) == to_yaml(shown)) return {};
  const Diagram diagram(patch);
  std::set<std::string> still_offered;
  for (const auto& [key, knob] : offered_knobs(patch)) still_offered.insert(to_string(knob));
  for (const Overridden& given : stop.overridden) {
    const Face* face = diagram.find(given.knob.node);
    if (!given.knob.port.empty() && (face == nullptr || face->find_knob(given.knob.port) == nullptr)) continue;
    if (!still_offered.contains(to_string(given.knob))) {
      if (!given.source.port.empty())
        continue;  // Nothing outside can reach it now, so it keeps the value that was heard.
      throw Error(
          concat("the macro ", quote(given.source.node), " turns this knob from outside; take it out of that first"));
    }
    const std::optional<std::string> value = written_value(patch, given.knob);
    write_value(patch, given.knob, written_value(stop.patch, given.knob));
    if (value == written_value(shown, given.knob)) continue;
    if (given.source.port.empty())
      throw Error(concat("the macro ", quote(given.source.node), " turns this knob from outside; turn that instead"));
    write_value(written_at(whole, given.host), given.source, value);
  }
  return store(whole, stop.address, std::move(patch), {});
}

KnobMoves rearrange_inside(Patch& whole, const Trail& trail, const Rearrangement& change) {
  if (trail.empty()) return change(whole);
  Stop stop = end_of(whole, trail);
  place_unplaced(stop.patch);
  const std::string before = to_yaml(stop.patch);
  const KnobMoves moves = change(stop.patch);
  return to_yaml(stop.patch) == before ? KnobMoves() : store(whole, stop.address, std::move(stop.patch), moves);
}

}  // namespace patchfuse::editor
