// Exits with 1, or stops compiling, if a field of the release's aggregates has moved or has gained one before it.
#include <patchfuse/export.hpp>
#include <patchfuse/patchfuse.hpp>

namespace {

/// The fields lie in this order with only padding between them, and a list of their values is taken by position.
template <class Aggregate, class... Fields>
bool starts_with(Fields Aggregate::*... fields) {
  const Aggregate sample{};
  [[maybe_unused]] const Aggregate copy{sample.*fields...};
  std::size_t end = 0;
  const auto follows = [&](const void* field, std::size_t size, std::size_t alignment) {
    const std::size_t start = (end + alignment - 1) / alignment * alignment;
    end = start + size;
    return field == reinterpret_cast<const char*>(&sample) + start;
  };
  return (follows(&(sample.*fields), sizeof(Fields), alignof(Fields)) && ...);
}

}  // namespace

int main() {
  using namespace patchfuse;
  const bool kept =
      starts_with(&Location::line, &Location::column) &&
      starts_with(&Diagnostic::severity, &Diagnostic::file, &Diagnostic::location, &Diagnostic::message,
                  &Diagnostic::node) &&
      starts_with(&UsualRange::minimum, &UsualRange::maximum) &&
      starts_with(&Parameter::name, &Parameter::kind, &Parameter::initial, &Parameter::minimum, &Parameter::maximum,
                  &Parameter::unit, &Parameter::taper, &Parameter::help, &Parameter::choices, &Parameter::initial_text,
                  &Parameter::twin, &Parameter::applies, &Parameter::condition, &Parameter::refuses_wire,
                  &Parameter::suggested, &Parameter::usual, &Parameter::extensions, &Parameter::read) &&
      starts_with(&Recording::sample_rate, &Recording::samples, &Recording::pink_gain, &Recording::warnings,
                  &Recording::further_channels) &&
      starts_with(&CurvePoint::x, &CurvePoint::y) &&
      starts_with(&Settings::Entry::number, &Settings::Entry::text, &Settings::Entry::recording,
                  &Settings::Entry::points, &Settings::Entry::contents) &&
      starts_with(&FirDesign::name, &FirDesign::function, &FirDesign::source) &&
      starts_with(&LongFir::design, &LongFir::arguments, &LongFir::data) &&
      starts_with(&TransferCurve::at, &TransferCurve::corners, &TransferCurve::degree, &TransferCurve::flat_below,
                  &TransferCurve::flat_above) &&
      starts_with(&Ports::inputs, &Ports::outputs, &Ports::bypass) &&
      starts_with(&Role::level, &Role::blend, &Role::splits, &Role::levelling, &Role::has_own_rate) &&
      starts_with(&NodeType::name, &NodeType::category, &NodeType::summary, &NodeType::help, &NodeType::parameters,
                  &NodeType::build, &NodeType::ports, &NodeType::closes_cycles, &NodeType::blend_warning,
                  &NodeType::role, &NodeType::channels, &NodeType::curve, &NodeType::keywords) &&
      starts_with(&Assignment::name, &Assignment::value, &Assignment::name_location, &Assignment::value_location) &&
      starts_with(&Node::name, &Node::type, &Node::parameters, &Node::location, &Node::type_location) &&
      starts_with(&Endpoint::node, &Endpoint::port, &Endpoint::location) && starts_with(&Wire::from, &Wire::to) &&
      starts_with(&Position::x, &Position::y) && starts_with(&Comment::above, &Comment::beside) &&
      starts_with(&Ends::from, &Ends::to, &Ends::from_location, &Ends::to_location) &&
      starts_with(&Turn::knob, &Turn::ends) &&
      starts_with(&Macro::name, &Macro::label, &Macro::value, &Macro::turns, &Macro::location,
                  &Macro::value_location) &&
      starts_with(&Control::knob, &Control::label, &Control::range) && starts_with(&Note::text, &Note::position) &&
      starts_with(&InnerPatch::name, &InnerPatch::patch, &InnerPatch::location) &&
      starts_with(&Patch::name, &Patch::description, &Patch::channels, &Patch::normalize, &Patch::nodes, &Patch::wires,
                  &Patch::expose, &Patch::layout, &Patch::comments, &Patch::file, &Patch::author, &Patch::version,
                  &Patch::tags, &Patch::patches, &Patch::macros, &Patch::controls, &Patch::notes) &&
      starts_with(&KnobInfo::name, &KnobInfo::initial, &KnobInfo::minimum, &KnobInfo::maximum, &KnobInfo::unit,
                  &KnobInfo::taper, &KnobInfo::exposed, &KnobInfo::usual, &KnobInfo::label) &&
      starts_with(&ExportOptions::name, &ExportOptions::oversample, &ExportOptions::channels, &ExportOptions::antialias,
                  &ExportOptions::style, &ExportOptions::platform, &ExportOptions::id, &ExportOptions::title,
                  &ExportOptions::vendor, &ExportOptions::version, &ExportOptions::source_folder, &ExportOptions::force,
                  &ExportOptions::progress) &&
      starts_with(&CompileOptions::sample_rate, &CompileOptions::channels, &CompileOptions::oversample,
                  &CompileOptions::engine, &CompileOptions::lanes, &CompileOptions::quick, &CompileOptions::offline,
                  &CompileOptions::antialias);
  return kept ? 0 : 1;
}
