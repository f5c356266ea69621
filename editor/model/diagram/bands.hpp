#pragma once

#include "editor/model/diagram/diagram.hpp"

namespace patchfuse::editor {

/// What one band goes through, in words. A text is empty if the band has no such node.
struct Band {
  std::string name{};
  Tint tint = Tint::audio;
  double from = 0;
  double to = 0;
  std::string curve{};
  std::string drive{};
  std::string gain{};
  bool heard = true;
};

struct Split {
  Endpoint knob;
  double frequency;

  bool operator==(const Split&) const = default;
};

/// A patch as a multiband effect. Without a crossover it has no splits and no bands.
struct Bands {
  std::vector<Split> splits;
  std::vector<Band> bands;
  std::string mix;
  std::string output;
};

/// Goes by the selected crossover, or else the first.
Bands bands_of(const Diagram& diagram, const Face* selected);

}  // namespace patchfuse::editor
