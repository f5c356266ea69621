#include "nodes/nodes.hpp"

namespace patchfuse {
namespace {

struct BuiltIn : Registry {
  BuiltIn() {
    nodes::add_levels(*this);
    nodes::add_crossover(*this);
    nodes::add_threshold_clippers(*this);
    nodes::add_smooth_clippers(*this);
    nodes::add_formula(*this);
    nodes::add_shapers(*this);
    nodes::add_diode_clipper(*this);
    nodes::add_filters(*this);
    nodes::add_convolver(*this);
    nodes::add_modulators(*this);
  }
};

}  // namespace

Registry& node_types() {
  static BuiltIn registry;
  return registry;
}

}  // namespace patchfuse
