#pragma once

#include "editor/model/diagram/diagram.hpp"

// A parameter's value as a place on a dial, and as text.
namespace patchfuse::editor {

/// What a dial spans: its parameter's usual range, widened to hold a value. A drag keeps the scale that it began with.
class DialScale {
 public:
  DialScale(const Parameter& parameter, double held);
  DialScale(const Parameter& parameter, UsualRange range);
  /// It also holds both ends of a macro that turns the knob.
  DialScale(const Face& face, const Parameter& parameter);

  /// From 0 to 1 along the parameter's taper.
  [[nodiscard]] double position_of(double value) const;
  [[nodiscard]] double value_at(double position) const;

 private:
  [[nodiscard]] double warp(double value) const;
  [[nodiscard]] double unwarp(double warped) const;

  UsualRange range_;
  Taper taper_;
  double linear_part_;  ///< A logarithmic range that reaches 0 turns linear below this.
  bool whole_;
};

/// Nothing unless the text is a number that the parameter takes.
std::optional<double> number_in(const Parameter& parameter, const std::string& text);
/// Whether the text is a number that the parameter takes.
bool fits(const Parameter& parameter, const std::string& text);
/// The value as its author wrote it, or else as the node has it: a level in dB, and a blend in percent.
std::string shown_value(const Face& face, const Parameter& parameter);
/// A turned knob gets three. A value that must keep the sound as it is gets five.
enum class Digits { coarse, fine };
/// In dB or percent if `style` is.
std::string value_text(const Parameter& parameter, double value, std::string_view style,
                       Digits digits = Digits::coarse);
/// Its name, or the label that the patch inside a `patch` node gives it.
std::string title_of(const Face& face, const Parameter& parameter);

/// What a user has typed, as a patch file has it. A point or a comma is a decimal mark. Throws if it does not fit.
/// A bare number typed over a `shown` value in dB is in dB, and "2x" is then the factor. Over a percentage it is one,
/// if it is too large to be a share.
std::string typed_value(const Parameter& parameter, std::string_view text, std::string_view shown = {});

}  // namespace patchfuse::editor
