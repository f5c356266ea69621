#include "editor/model/diagram/values.hpp"

#include <algorithm>
#include <cmath>

#include "core/graph/knob_style.hpp"
#include "core/graph/patch_loader.hpp"
#include "core/types/quantity.hpp"
#include "core/types/usual_range.hpp"

namespace patchfuse::editor {

namespace {

UsualRange range_holding_sweep(const Face& face, const Parameter& parameter) {
  const UsualRange usual = usual_range(parameter, face.settings.number(parameter.name));
  const Sweep* sweep = face.find_sweep(parameter.name);
  if (sweep == nullptr) return usual;
  return {std::min({usual.minimum, sweep->from, sweep->to}), std::max({usual.maximum, sweep->from, sweep->to})};
}

/// Throws for "1,500", which is a thousand times more to some people than to others.
std::string with_decimal_point(const std::string& text) {
  const std::size_t comma = text.find(',');
  if (comma == std::string::npos) return text;
  std::string with_point = replace_all(text, ",", ".");
  const std::size_t decimals = std::min(text.find_first_not_of("0123456789", comma + 1), text.size()) - comma - 1;
  if (decimals == 3 && text.find_first_of("123456789") < comma)
    throw Error(concat(quote(text), " can be read in two ways; type ", with_point, " or ", replace_all(text, ",", "")));
  return with_point;
}

}  // namespace

DialScale::DialScale(const Parameter& parameter, double held) : DialScale(parameter, usual_range(parameter, held)) {}

DialScale::DialScale(const Face& face, const Parameter& parameter)
    : DialScale(parameter, range_holding_sweep(face, parameter)) {}

DialScale::DialScale(const Parameter& parameter, UsualRange range)
    : range_(range),
      taper_(parameter.taper),
      linear_part_(parameter.unit == Unit::milliseconds ? 1 : 0.25),
      whole_(parameter.kind == ParameterKind::integer) {}

double DialScale::position_of(double value) const {
  const double low = warp(range_.minimum);
  const double high = warp(range_.maximum);
  return high > low ? (warp(std::clamp(value, range_.minimum, range_.maximum)) - low) / (high - low) : 0;
}

double DialScale::value_at(double position) const {
  const double warped = std::lerp(warp(range_.minimum), warp(range_.maximum), std::clamp(position, 0.0, 1.0));
  const double value = std::clamp(unwarp(warped), range_.minimum, range_.maximum);
  return whole_ ? std::round(value) : value;
}

double DialScale::warp(double value) const {
  if (taper_ == Taper::linear) return value;
  if (range_.minimum <= 0) return std::asinh(value / linear_part_);
  return taper_ == Taper::reciprocal ? -1 / value : std::log(value);
}

double DialScale::unwarp(double warped) const {
  if (taper_ == Taper::linear) return warped;
  if (range_.minimum <= 0) return std::sinh(warped) * linear_part_;
  return taper_ == Taper::reciprocal ? -1 / warped : std::exp(warped);
}

std::optional<double> number_in(const Parameter& parameter, const std::string& text) {
  const Parsed<double> parsed = parse_number(text, parameter);
  return std::holds_alternative<double>(parsed) ? std::optional(std::get<double>(parsed)) : std::nullopt;
}

bool fits(const Parameter& parameter, const std::string& text) { return number_in(parameter, text).has_value(); }

std::string title_of(const Face& face, const Parameter& parameter) {
  if (const auto label = face.labels.find(parameter.name); label != face.labels.end()) return label->second;
  if (!face.used) return parameter.name;
  const auto inner = std::ranges::find_if(face.used->knobs,
                                          [&](const InnerKnob& knob) { return knob.parameter.name == parameter.name; });
  return inner == face.used->knobs.end() || inner->label.empty() ? parameter.name : inner->label;
}

std::string shown_value(const Face& face, const Parameter& parameter) {
  if (const Sweep* sweep = face.find_sweep(parameter.name)) return value_text(parameter, sweep->value(), sweep->style);
  // A list shows a choice in its own spelling, which need not be the author's.
  const Assignment* given = parameter.kind == ParameterKind::choice ? nullptr : assignment_of(face, parameter.name);
  if (given != nullptr) {
    const bool bare =
        !symbol_of(parameter.unit).empty() && fits(parameter, given->value) && is_digit(given->value.back());
    // A level that is kept to five digits, so that the sound stays, would not fit its field.
    const bool is_long = parameter.unit == Unit::gain && given->value.size() > 9 && given->value.ends_with(" dB");
    if (is_long && fits(parameter, given->value))
      return value_text(parameter, face.settings.number(parameter.name), "dB");
    if (!bare) return given->value;
  }
  const Settings::Entry& entry = face.settings.entry(parameter.name);
  if (given == nullptr && parameter.kind == ParameterKind::knob) {
    if (parameter.unit == Unit::gain) return value_text(parameter, entry.number, "dB");
    if (is_share(face, parameter.name)) return value_text(parameter, entry.number, "%");
  }
  const bool numeric = parameter.kind == ParameterKind::knob || parameter.kind == ParameterKind::number ||
                       parameter.kind == ParameterKind::integer;
  return numeric ? format_quantity(entry.number, parameter.unit) : entry.text;
}

std::string value_text(const Parameter& parameter, double value, std::string_view style, Digits digits) {
  const bool fine = digits == Digits::fine;
  const auto rounded = [fine](double number) {
    return std::abs(number) < (fine ? 1e-7 : 1e-3) ? "0" : format_significant(number, fine ? 5 : 3);
  };
  const double number = std::get<double>(parse_quantity(rounded(value), Unit::none));
  std::string text = format_quantity(number, parameter.unit);
  if (fine && parse_quantity(text, parameter.unit) != Parsed<double>(number))
    text = trim(concat(rounded(value), " ", symbol_of(parameter.unit)));
  if (style.ends_with('%')) text = concat(rounded(100 * value), "%");
  if (parameter.unit == Unit::gain && value > 0 && lowercase(style).ends_with("db")) {
    const double decibels = 20 * std::log10(value);
    text = (fine ? rounded(decibels) : format_fixed(decibels, 1)) + " dB";
  }
  return fits(parameter, text) ? text : format_number(value);
}

std::string typed_value(const Parameter& parameter, std::string_view text, std::string_view shown) {
  std::string value(trim(text));
  if (!is_textual(parameter)) value = with_decimal_point(value);
  const bool is_bare = !is_textual(parameter) && !value.empty() && is_digit(value.back());
  if (parameter.unit == Unit::gain && is_bare && lowercase(shown).ends_with("db")) value += " dB";
  if (is_bare && shown.ends_with('%') && !fits(parameter, value)) value += '%';
  for (const std::string_view times : {"x", "×"}) {
    if (parameter.unit == Unit::gain && value.ends_with(times))
      value = trim(value.substr(0, value.size() - times.size()));
  }
  Settings::Entry unused;
  const std::string complaint = parse_entry(parameter, value, unused);
  if (!complaint.empty()) throw Error(complaint);
  return value;
}

}  // namespace patchfuse::editor
