#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace patchfuse {

/// An effect that has code of its own. As on a mixing desk, a signal is sent out to it and comes back: a whole run at a
/// time, and for every voice at once. It is never in feedback that is shorter than a run.
struct Insert {
  enum class Kind : std::uint8_t {
    network,  ///< A capture that is made of convolutions; see `runtime::CapturePlayer`.
    lstm,
    filters,  ///< See `runtime::LongFilters`. Its shape is 1 if no control will change, and otherwise 0.
    largest,  ///< Gives each voice the largest sample of any, each times its weight.
    sum,      ///< The same with their sum.
  };

  using Design = void (*)(const double* arguments, const float* data, int data_size, float* taps, int tap_count);
  struct Filter {
    std::string design_name{};
    Design design = nullptr;
    std::uint32_t arguments = 0;
    std::shared_ptr<const std::vector<float>> data{};
  };

  Kind kind = Kind::network;
  std::vector<int> shape{};
  std::vector<float> weights{};
  std::vector<Filter> filters{};
  double memory_seconds = 0;  ///< How long a capture remembers its input.
  std::size_t state_bytes = 0;

  [[nodiscard]] std::size_t outputs() const { return kind == Kind::filters ? filters.size() : 1; }
};

/// Null unless the engine has a design of that name.
Insert::Design find_design(std::string_view name);

/// Only `open_insert` allocates.
class RunningInsert {
 public:
  RunningInsert() = default;
  RunningInsert(const RunningInsert&) = delete;
  RunningInsert& operator=(const RunningInsert&) = delete;
  virtual ~RunningInsert() = default;

  virtual void tune(const double* /*controls*/) noexcept {}
  /// In place, for every voice. Each further output lies `stride` floats after the one before.
  virtual void process(std::span<float* const> voices, std::size_t count, std::size_t stride) noexcept = 0;
  virtual void reset() noexcept {}
  /// After `reset`, makes it as if the input had always been this. It gives one of the outputs.
  virtual double rest_at(double input, std::size_t output) noexcept = 0;
  /// Goes on from where a voice of another has got to, if that was opened alike.
  virtual void take_over(std::size_t /*voice*/, const RunningInsert& /*old*/, std::size_t /*old_voice*/) noexcept {}
};

/// With the widest vectors that this CPU has. The insert must outlive the result.
std::unique_ptr<RunningInsert> open_insert(const Insert& insert, const double* controls, std::size_t voices);

/// Replaces an LSTM's first states by those that half a second of silence leaves, as Neural Amp Modeler Core does.
void settle_lstm(Insert& lstm);

}  // namespace patchfuse
