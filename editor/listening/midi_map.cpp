#include "editor/listening/midi_map.hpp"

#include "core/text/leading_number.hpp"
#include "editor/model/diagram/values.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/edits/macros.hpp"

namespace patchfuse::editor {
namespace {

constexpr std::chrono::milliseconds pause_between_steps(400);

/// The others select a bank or set a mode, and pedalboards send them along with a program change.
bool can_turn_a_knob(int controller) { return controller != 0 && controller != 32 && controller < 120; }

DialScale scale_for(const Patch& patch, const Face& face, const Parameter& knob) {
  if (const Sweep* sweep = face.find_sweep(knob.name))
    return {knob, UsualRange{std::min(sweep->from, sweep->to), std::max(sweep->from, sweep->to)}};
  const Control* control = patch.find_control({face.name(), knob.name});
  if (control == nullptr || !control->range) return {face, knob};
  const std::optional<double> from = number_in(knob, control->range->from);
  const std::optional<double> to = number_in(knob, control->range->to);
  return from && to && *from < *to ? DialScale(knob, UsualRange{*from, *to}) : DialScale(face, knob);
}

std::optional<std::string> text_at(const Patch& patch, const Diagram& diagram, const Endpoint& knob, double share) {
  if (knob.port.empty()) {
    if (patch.find_macro(knob.node) == nullptr) return std::nullopt;
    return value_text(macro_parameter(), share, "%");
  }
  if (!diagram.has_knob(knob)) return std::nullopt;
  const auto& [face, parameter] = diagram.knob_at(knob);
  return value_text(parameter, scale_for(patch, face, parameter).value_at(share), shown_value(face, parameter));
}

}  // namespace

MidiMap::MidiMap(Commands& commands) : commands_(commands), document_(commands.document) {
  document_.listen([this](Change change) {
    if (change == Change::opened) learning_.reset();
    if (!document_.in_gesture()) gesture_ends_.reset();
  });
  document_.on_knobs_moved = [this](const KnobMoves& moves) { follow(moves); };
}

void MidiMap::learn(const Endpoint& knob) {
  if (is_learning(knob)) return static_cast<void>(cancel_learning());
  if (document_.borrowed_from())
    throw Error("This patch is read-only. Go out, and give the controller to the knob on its node.");
  learning_ = here(knob);
  commands_.tell(concat("Move the MIDI controller that is to turn ", to_string(knob), ". Escape cancels."));
}

bool MidiMap::cancel_learning() {
  if (!std::exchange(learning_, std::nullopt)) return false;
  commands_.tell("");
  return true;
}

void MidiMap::forget(const Endpoint& knob) {
  std::erase_if(bindings_, [&](const Binding& binding) { return binding.target == here(knob); });
  on_changed();
}

std::optional<MidiMap::Target> MidiMap::moved(Target target, const KnobMoves& moves) const {
  const Trail& trail = document_.trail();
  if (target.trail == trail) {
    const auto move = moves.find(to_string(target.knob));
    return move != moves.end() && move->second ? std::optional(here(*move->second)) : std::nullopt;
  }
  if (target.trail.size() <= trail.size() || !std::equal(trail.begin(), trail.end(), target.trail.begin()))
    return std::nullopt;
  // The knob is inside a node, which has gone where its own knobs have.
  std::string& node = target.trail[trail.size()];
  for (const auto& [from, to] : moves) {
    if (!to || from != concat(node, ".", to->port)) continue;
    node = to->node;
    return target;
  }
  return std::nullopt;
}

// The old name keeps its controller too, for other patches and for undo.
void MidiMap::follow(const KnobMoves& moves) {
  std::vector<Binding> added;
  for (const Binding& binding : bindings_) {
    const std::optional<Target> target = moved(binding.target, moves);
    if (target && *target != binding.target) added.push_back({binding.channel, binding.controller, *target});
  }
  if (added.empty()) return;
  for (const Binding& binding : added)
    std::erase_if(bindings_, [&binding](const Binding& old) { return old.target == binding.target; });
  bindings_.insert(bindings_.begin(), added.begin(), added.end());
  on_changed();
}

void MidiMap::forget_all() {
  bindings_.clear();
  on_changed();
}

std::string MidiMap::controller_of(const Endpoint& knob) const {
  const auto found = std::ranges::find(bindings_, here(knob), &Binding::target);
  if (found == bindings_.end()) return "";
  return concat("CC ", found->controller, found->channel == 1 ? "" : concat(" on channel ", found->channel));
}

std::optional<std::string> MidiMap::value_for(const Target& target, double share) const {
  if (target.trail == document_.trail())
    return document_.borrowed_from() ? std::nullopt
                                     : text_at(document_.patch(), document_.diagram(), target.knob, share);
  try {
    const Inside inside = look_inside(document_.whole(), target.trail);
    return inside.borrowed_from ? std::nullopt : text_at(inside.patch, Diagram(inside.patch), target.knob, share);
  } catch (const Error&) {
    return std::nullopt;
  }
}

// The controller leaves the other knobs of this patch, and keeps those that it has in others.
void MidiMap::bind(const MidiMessage& message) {
  const Target target = *std::exchange(learning_, std::nullopt);
  std::erase_if(bindings_, [&](const Binding& binding) {
    return binding.target == target ||
           (binding.channel == message.channel && binding.controller == message.number && value_for(binding.target, 0));
  });
  bindings_.insert(bindings_.begin(), {message.channel, message.number, target});
  commands_.tell(concat("CC ", message.number, " now turns ", to_string(target.knob), "."));
  on_changed();
}

void MidiMap::write(const Target& target, const std::string& value) {
  const Endpoint& knob = target.knob;
  if (target.trail == document_.trail())
    return knob.port.empty() ? document_.set_macro(knob.node, value) : document_.set(knob, value);
  document_.edit_at(target.trail, "Set " + to_string(knob), [&](Patch& patch) {
    if (knob.port.empty()) return set_macro_value(patch, knob.node, value);
    const Diagram diagram(patch);
    const Sweep* sweep = diagram.find_sweep(knob);
    if (sweep == nullptr) return write_value(patch, knob, value);
    const double share = sweep->share_for(number_in(*sweep->knob, value).value_or(sweep->from));
    set_macro_value(patch, sweep->macro, value_text(macro_parameter(), share, "%", Digits::fine));
  });
}

void MidiMap::move(const MidiMessage& message) {
  if (learning_ && can_turn_a_knob(message.number)) bind(message);
  for (const Binding& binding : bindings_) {
    if (binding.channel != message.channel || binding.controller != message.number) continue;
    const std::optional<std::string> value = value_for(binding.target, message.value / 127.0);
    if (!value) continue;
    // While the mouse has a gesture, the move is part of that.
    const bool own_gesture = gesture_ends_ || !document_.in_gesture();
    if (!document_.in_gesture()) document_.begin_gesture();
    if (own_gesture) gesture_ends_ = std::chrono::steady_clock::now() + pause_between_steps;
    commands_.attempt([&] { write(binding.target, *value); });
    return;
  }
}

void MidiMap::receive(std::span<const MidiMessage> messages) {
  for (std::size_t i = 0; i < messages.size(); ++i) {
    const MidiMessage& message = messages[i];
    const auto outdates_it = [&message](const MidiMessage& later) {
      return later.kind == message.kind && later.channel == message.channel && later.number == message.number;
    };
    if (message.kind == MidiMessage::Kind::program) {
      let_go();
      on_program(message.number);
    } else if (std::ranges::none_of(messages.subspan(i + 1), outdates_it)) {
      move(message);
    }
  }
  if (gesture_ends_ && std::chrono::steady_clock::now() > *gesture_ends_) let_go();
}

void MidiMap::let_go() {
  if (std::exchange(gesture_ends_, std::nullopt)) document_.end_gesture();
}

Names MidiMap::lines() const {
  Names lines;
  for (const auto& [channel, controller, target] : bindings_) {
    Names path = target.trail;
    path.push_back(to_string(target.knob));
    lines.push_back(concat(channel, " ", controller, " ", join(path, "/")));
  }
  return lines;
}

void MidiMap::load(const Names& lines) {
  bindings_.clear();
  for (const std::string& line : lines) {
    const std::vector<std::string_view> words = split(line, " ");
    if (words.size() < 3 || words[1].empty() || !is_digit(words[1].front())) continue;
    Binding binding{leading_number<int>(words[0]), leading_number<int>(words[1]), {}};
    const std::string_view path = std::string_view(line).substr(words[0].size() + words[1].size() + 2);
    if (binding.channel < 1 || path.empty()) continue;
    for (const std::string_view step : split(path, "/")) binding.target.trail.emplace_back(step);
    const std::string knob = binding.target.trail.back();
    binding.target.trail.pop_back();
    const std::size_t dot = knob.find('.');
    binding.target.knob = {knob.substr(0, dot), dot == std::string::npos ? "" : knob.substr(dot + 1)};
    bindings_.push_back(std::move(binding));
  }
}

}  // namespace patchfuse::editor
