#include "editor/sound/audition.hpp"

#include "editor/sound/rerouting.hpp"

namespace patchfuse::editor {
namespace {

Names band_ports(const Face& face) {
  const std::ptrdiff_t splits = std::ssize(face.splits());
  return splits == 0 ? Names() : Names(face.ports.outputs.begin(), face.ports.outputs.begin() + splits + 1);
}

bool carries_sound(const Diagram& diagram, const Cable& cable) {
  return !cable.into_knob && !diagram.find(cable.wire.from.node)->is(Category::modulator) &&
         !diagram.find(cable.wire.to.node)->is(Category::modulator);
}

/// The nodes that get their sound from this output alone.
NodeSet nodes_of_band(const Diagram& diagram, const Endpoint& band) {
  NodeSet nodes;
  const auto is_in_band = [&](const Endpoint& output) { return output == band || nodes.contains(output.node); };
  for (bool grew = true; grew;) {
    grew = false;
    for (const Cable& cable : diagram.cables) {
      const std::string& next = cable.wire.to.node;
      if (carries_sound(diagram, cable) && is_in_band(cable.wire.from) && next != "out" && next != band.node)
        grew = nodes.insert(next).second || grew;
    }
  }
  for (bool shrank = true; shrank;) {
    shrank = false;
    for (const Cable& cable : diagram.cables) {
      if (carries_sound(diagram, cable) && !is_in_band(cable.wire.from))
        shrank = nodes.erase(cable.wire.to.node) > 0 || shrank;
    }
  }
  return nodes;
}

// A band is cut where it joins the rest, so that its bias goes too, and an envelope that follows it still works.
void silence_bands(Patch& patch, const std::string& crossover, const std::function<bool(const std::string&)>& silent) {
  const Diagram diagram(patch);
  const Names bands = band_ports(*diagram.find(crossover));
  const auto cut = [&](const Wire& wire) {
    std::erase_if(patch.wires, [&](const Wire& written) { return diagram.spelt_out(written) == wire; });
  };
  Names heard;
  for (const std::string& port : bands) {
    if (!silent(port)) {
      heard.push_back(port);
      continue;
    }
    const Endpoint band{crossover, port};
    const NodeSet nodes = nodes_of_band(diagram, band);
    for (const Cable& cable : diagram.cables) {
      const auto& [from, to] = cable.wire;
      if (carries_sound(diagram, cable) && (from == band || nodes.contains(from.node)) && !nodes.contains(to.node))
        cut(cable.wire);
    }
  }
  // The output that is the sum of the bands becomes the sum of those that are left.
  for (const Cable& cable : diagram.cables_from(crossover)) {
    if (contains(bands, cable.wire.from.port) || !carries_sound(diagram, cable)) continue;
    cut(cable.wire);
    for (const std::string& port : heard) {
      const Wire wire{{crossover, port}, cable.wire.to};
      if (std::ranges::find(diagram.cables, wire, &Cable::wire) == diagram.cables.end()) patch.wires.push_back(wire);
    }
  }
}

}  // namespace

void Audition::toggle(Outlets& places, const Endpoint& band) {
  if (std::erase(places, here(band)) == 0) places.push_back(here(band));
  drop_what_is_gone();
  on_changed();
}

bool Audition::silences(const Outlet& band) const {
  const bool has_solo = std::ranges::any_of(soloed_, [&band](const Outlet& solo) {
    return solo.trail == band.trail && solo.output.node == band.output.node;
  });
  return has_solo ? !holds(soloed_, band) : holds(muted_, band);
}

void Audition::listen_to(const std::optional<Endpoint>& output) {
  listened_ = output ? std::optional(here(*output)) : std::nullopt;
  drop_what_is_gone();
  on_changed();
}

std::optional<Endpoint> Audition::listened() const {
  return listened_ && listened_->trail == document_.trail() ? std::optional(listened_->output) : std::nullopt;
}

void Audition::clear() {
  if (summary().empty()) return;
  soloed_.clear();
  muted_.clear();
  listen_to(std::nullopt);
}

std::string Audition::summary() const {
  Names parts;
  const auto describe = [&parts](const std::string& verb, const Outlets& places) {
    Names ports;
    for (const Outlet& place : places) ports.push_back(place.output.port);
    if (!ports.empty()) parts.push_back(verb + join(ports, ", "));
  };
  if (listened_) parts.push_back("Listening to " + to_string(listened_->output));
  describe("Solo ", soloed_);
  describe("Mute ", muted_);
  return join(parts, " · ");
}

std::optional<Diagram> Audition::diagram_at(const Trail& trail) const {
  try {
    return Diagram(trail.empty() ? document_.whole() : look_inside(document_.whole(), trail).patch);
  } catch (const Error&) {
    return std::nullopt;
  }
}

void Audition::drop_what_is_gone() {
  const auto face_of = [this](const Outlet& place) -> std::optional<Face> {
    const std::optional<Diagram> diagram = diagram_at(place.trail);
    const Face* face = diagram ? diagram->find(place.output.node) : nullptr;
    return face == nullptr ? std::nullopt : std::optional(*face);
  };
  const auto is_gone = [&face_of](const Outlet& band) {
    const std::optional<Face> face = face_of(band);
    return !face || !contains(band_ports(*face), band.output.port);
  };
  std::erase_if(soloed_, is_gone);
  std::erase_if(muted_, is_gone);
  if (!listened_) return;
  if (const std::optional<Face> face = face_of(*listened_); !face || !face->find_output(listened_->output.port))
    listened_.reset();
}

Patch Audition::patch_to_hear() const {
  Patch whole = document_.whole();
  std::set<std::pair<Trail, std::string>> crossovers;
  for (const Outlets* places : {&soloed_, &muted_}) {
    for (const Outlet& band : *places) crossovers.emplace(band.trail, band.output.node);
  }
  try {
    for (const std::pair<Trail, std::string>& crossover : crossovers) {
      const auto silent = [&](const std::string& port) {
        return silences({crossover.first, {crossover.second, port}});
      };
      change_own_copy(whole, crossover.first, Route::as_wired,
                      [&](Patch& patch) { silence_bands(patch, crossover.second, silent); });
    }
    if (listened_) {
      change_own_copy(whole, listened_->trail, Route::straight_out,
                      [this](Patch& patch) { send_to_out(patch, {listened_->output}); });
    }
  } catch (const Error&) {
    return document_.whole();  // A patch on the way is at fault, which compiling finds too.
  }
  return whole;
}

}  // namespace patchfuse::editor
