#include "editor/model/diagram/sweep.hpp"

#include <algorithm>
#include <cmath>

#include "editor/model/diagram/values.hpp"

namespace patchfuse::editor {
namespace {

bool is_geometric(const Sweep& sweep) {
  return sweep.knob->taper == Taper::logarithmic && sweep.from > 0 && sweep.to > 0;
}

}  // namespace

double Sweep::value() const {
  const double reached = is_geometric(*this) ? from * std::pow(to / from, share) : std::lerp(from, to, share);
  return std::clamp(reached, std::min(from, to), std::max(from, to));
}

double Sweep::share_for(double wanted) const {
  if (from == to) return share;
  const double held = std::clamp(wanted, std::min(from, to), std::max(from, to));
  return is_geometric(*this) ? std::log(held / from) / std::log(to / from) : (held - from) / (to - from);
}

double share_of(const Macro& macro) { return number_in(macro_parameter(), macro.value).value_or(0); }

std::optional<Sweep> sweep_of(const Macro& macro, const Ends& ends, const Parameter& knob) {
  const std::optional<double> from = number_in(knob, ends.from);
  const std::optional<double> to = number_in(knob, ends.to);
  if (!from || !to) return std::nullopt;
  return Sweep{macro.name, &knob, *from, *to, ends.to, share_of(macro)};
}

}  // namespace patchfuse::editor
