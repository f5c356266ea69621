#include "engine/inserts/inserts.hpp"

#include "engine/capture/capture_player.hpp"
#include "engine/capture/lstm.hpp"
#include "engine/capture/network.hpp"
#include "engine/convolution/hann_lowpass.hpp"
#include "engine/convolution/long_filters.hpp"
#include "engine/convolution/resampled_response.hpp"
#include "engine/simd/widest.hpp"

namespace patchfuse {
namespace {

template <template <class> class Model, class Target>
class RunningCapture final : public RunningInsert {
 public:
  RunningCapture(const Insert& insert, const double* controls, std::size_t voices) : insert_(insert), players_(voices) {
    for (Player& player : players_) player.prepare(controls, insert.shape.data(), insert.weights.data());
  }

  void process(std::span<float* const> voices, std::size_t count, std::size_t /*stride*/) noexcept override {
    for (std::size_t voice = 0; voice < voices.size(); ++voice) players_[voice].process(voices[voice], count);
  }
  void reset() noexcept override { rest_at(0, 0); }
  double rest_at(double input, std::size_t /*output*/) noexcept override {
    double output = 0;
    for (Player& player : players_) output = player.rest_at(input);
    return output;
  }
  void take_over(std::size_t voice, const RunningInsert& old, std::size_t old_voice) noexcept override {
    const RunningCapture* other = dynamic_cast<const RunningCapture*>(&old);
    if (other != nullptr && other->insert_.shape == insert_.shape)
      players_[voice].take_over(other->players_[old_voice]);
  }

 private:
  using Player = runtime::CapturePlayer<Model, Target>;

  const Insert& insert_;
  std::vector<Player> players_;
};

template <class Target>
class RunningFilters final : public RunningInsert {
 public:
  RunningFilters(const Insert& insert, const double* controls, std::size_t voices)
      : shape_{controls[0], controls[1], static_cast<double>(insert.filters.size()), 1.0 * insert.shape.front()} {
    std::vector<runtime::LongFilter> described;
    described.reserve(insert.filters.size());
    for (const Insert::Filter& filter : insert.filters) {
      const std::span<const float> data = filter.data ? *filter.data : std::span<const float>();
      described.push_back({filter.design, filter.arguments, data.data(), static_cast<int>(data.size())});
    }
    filters_.prepare(controls, std::move(described), insert.shape.front() == 1, voices);
  }

  void tune(const double* controls) noexcept override { filters_.tune(controls); }
  void process(std::span<float* const> voices, std::size_t count, std::size_t stride) noexcept override {
    filters_.process(voices.data(), count, stride);
  }
  void reset() noexcept override { filters_.reset(); }
  double rest_at(double input, std::size_t output) noexcept override { return filters_.rest_at(input, output); }
  void take_over(std::size_t voice, const RunningInsert& old, std::size_t old_voice) noexcept override {
    const RunningFilters* other = dynamic_cast<const RunningFilters*>(&old);
    if (other != nullptr && other->shape_ == shape_) filters_.take_over(voice, other->filters_, old_voice);
  }

 private:
  std::array<double, 4> shape_;  ///< All that its memory's size follows from.
  runtime::LongFilters<Target> filters_;
};

/// Joins the voices into the first, and copies that to the others.
class RunningLink final : public RunningInsert {
 public:
  explicit RunningLink(const Insert& insert) : insert_(insert) {}

  void process(std::span<float* const> voices, std::size_t count, std::size_t /*stride*/) noexcept override {
    float* const joined = voices.front();
    for (std::size_t voice = 0; voice < voices.size(); ++voice) {
      const float weight = insert_.weights[voice];
      for (std::size_t i = 0; i < count; ++i) joined[i] = join(voice == 0 ? 0 : joined[i], weight * voices[voice][i]);
    }
    for (float* const other : voices.subspan(1)) std::copy_n(joined, count, other);
  }
  double rest_at(double input, std::size_t /*output*/) noexcept override {
    double joined = 0;
    for (const float weight : insert_.weights) joined = join(joined, weight * input);
    return joined;
  }

 private:
  template <class Number>
  [[nodiscard]] Number join(Number a, Number b) const noexcept {
    return insert_.kind == Insert::Kind::sum ? a + b : std::max(a, b);
  }

  const Insert& insert_;
};

}  // namespace

Insert::Design find_design(std::string_view name) {
  if (name == "hann_lowpass") return runtime::hann_lowpass;
  return name == "resampled_response" ? runtime::resampled_response : nullptr;
}

std::unique_ptr<RunningInsert> open_insert(const Insert& insert, const double* controls, std::size_t voices) {
  return with_widest_target([&]<class Target>(Target) -> std::unique_ptr<RunningInsert> {
    switch (insert.kind) {
      case Insert::Kind::network:
        return std::make_unique<RunningCapture<runtime::Network, Target>>(insert, controls, voices);
      case Insert::Kind::lstm: return std::make_unique<RunningCapture<runtime::Lstm, Target>>(insert, controls, voices);
      case Insert::Kind::filters: return std::make_unique<RunningFilters<Target>>(insert, controls, voices);
      case Insert::Kind::largest:
      case Insert::Kind::sum: break;
    }
    return std::make_unique<RunningLink>(insert);
  });
}

void settle_lstm(Insert& lstm) {
  with_widest_target([&]<class Target>(Target) {
    runtime::Lstm<Target> model;
    model.prepare(lstm.shape.data() + 1, lstm.weights.data());
    // Each `rest_at` plays a frame too: this one, and the player's.
    model.rest_at(0);
    model.wait(0, lstm.shape.front() / 2 - 2);
    model.save_states(lstm.weights.data());
  });
}

}  // namespace patchfuse
