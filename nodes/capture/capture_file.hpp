#pragma once

#include "core/types/inspectable.hpp"
#include "engine/inserts/inserts.hpp"

namespace patchfuse::nam {

struct Model {
  std::shared_ptr<const Insert> insert{};
  int rate = 0;
  double loudness = 0;  ///< The RMS of its output for a standard input, in dB.
  bool states_loudness = false;
  std::string description{};
  bool misstates_loudness = false;  ///< Its figure is not believed.
};

/// A Neural Amp Modeler file.
class CaptureFile final : public FileContents, public Inspectable {
 public:
  /// It throws an `Error` with the cause if the text is wrong, or if the capture cannot be run exactly.
  explicit CaptureFile(std::string_view text);

  /// The one that `size` picks.
  [[nodiscard]] const Model& model(const Settings& settings) const;
  [[nodiscard]] bool has_sizes() const { return lite_.insert != full_.insert; }

  [[nodiscard]] Readout readout(const Settings& settings) const override;
  [[nodiscard]] int suggested_oversample() const override { return 1; }

 private:
  Model lite_;
  Model full_;
  Readout credits_{"capture"};
};

/// Every edit reads a patch's files afresh, so the latest are remembered by a hash of their bytes.
std::shared_ptr<const CaptureFile> read_capture(const std::filesystem::path& file);

}  // namespace patchfuse::nam
