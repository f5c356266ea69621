#include <algorithm>
#include <array>
#include <bit>

#include "core/limits.hpp"
#include "engine/capture/network.hpp"
#include "nodes/capture/models.hpp"

namespace patchfuse::nam {
namespace {

using runtime::NetworkStage;

/// A stage for all the rows of its target.
struct Convolving {
  NetworkStage stage;
  std::vector<float> kernel{};  ///< By target row, source row and tap, as in the file.
  std::vector<float> bias{};    ///< Empty for none.
  std::vector<float> mix{};
  float slope = 0;
};

class NetworkWriter {
 public:
  static constexpr int input = 0;

  explicit NetworkWriter(int rate) : insert_{.kind = Insert::Kind::network, .shape = {rate}}, rate_(rate) {}

  int new_bundle(int rows) {
    bundles_.push_back({rows, 0});
    return static_cast<int>(bundles_.size()) - 1;
  }
  [[nodiscard]] std::size_t rows_of(int bundle) const { return bundles_[bundle].rows; }
  [[nodiscard]] std::size_t kernel_size(const NetworkStage& stage) const {
    return rows_of(stage.target) * rows_of(stage.source) * stage.taps;
  }

  /// Cuts it into stages of nearly equal height.
  void add(const Convolving& whole) {
    NetworkStage stage = whole.stage;
    stage.mixes_input = whole.mix.empty() ? 0 : 1;
    reach_into(stage.source, std::max(stage.taps - 1, 0) * static_cast<std::int64_t>(stage.dilation));
    const int height = bundles_[stage.target].rows;
    const std::size_t width = rows_of(stage.source);
    const auto add_term = [&](const std::vector<float>& numbers, std::size_t first, std::size_t stride) {
      for (int row = stage.first_row; row < stage.first_row + stage.rows; ++row)
        insert_.weights.push_back(numbers.empty() ? 0 : numbers[first + row * stride]);
    };
    for (int left = (height - 1) / NetworkStage::most_rows + 1; left > 0; --left, stage.first_row += stage.rows) {
      stage.rows = (height - stage.first_row) / left;
      stages_.push_back(stage);
      insert_.weights.push_back(whole.slope);
      add_term(whole.bias, 0, 1);
      if (stage.mixes_input != 0) add_term(whole.mix, 0, 1);
      for (int tap = 0; tap < stage.taps; ++tap) {
        for (std::size_t row = 0; row < width; ++row)
          add_term(whole.kernel, row * stage.taps + tap, width * stage.taps);
      }
    }
  }

  Insert finish() {
    std::vector<int>& shape = insert_.shape;
    shape.insert(shape.end(), {static_cast<int>(bundles_.size()), static_cast<int>(stages_.size())});
    for (const runtime::NetworkBundle& bundle : bundles_) {
      shape.insert(shape.end(), {bundle.rows, bundle.reach});
      insert_.state_bytes += sizeof(float) * bundle.rows * 2 * (bundle.reach + std::size_t{128});
    }
    for (const NetworkStage& stage : stages_)
      std::ranges::copy(std::bit_cast<std::array<int, sizeof stage / sizeof(int)>>(stage), std::back_inserter(shape));
    insert_.memory_seconds = static_cast<double>(whole_reach_) / rate_;
    return std::move(insert_);
  }

 private:
  void reach_into(int bundle, std::int64_t frames) {
    whole_reach_ += frames;
    if (whole_reach_ > limits::capture_reach)
      throw Error(concat("its dilations and kernels reach back past the limit of ", limits::capture_reach, " frames"));
    bundles_[bundle].reach = std::max(bundles_[bundle].reach, static_cast<int>(frames));
  }

  Insert insert_;
  int rate_;
  std::vector<runtime::NetworkBundle> bundles_{{1, 0}};
  std::vector<NetworkStage> stages_;
  std::int64_t whole_reach_ = 0;
};

void refuse_variants(const Field& array, int channels, std::size_t layers) {
  array["gated"].expect(false, "gated activations");
  for (const Field& mode : array["gating_mode"].for_each_of(layers)) mode.expect("none", "gated activations");
  array["bottleneck"].expect(channels, "a bottleneck");
  array["condition_size"].expect(1, "inputs besides the sound");
  array["head1x1"]["active"].expect(false, "a 1x1 convolution into the head");
  array["layer1x1"]["active"].expect(true, "layers with no 1x1 convolution");
  for (const Field& groups :
       {array["groups_input"], array["groups_input_mixin"], array["groups_1x1"], array["layer1x1"]["groups"]})
    groups.expect(1, "grouped convolutions");
  for (const auto& [key, film] : array.json().items()) {
    const bool is_off = film.is_null() || film == false || (film.is_object() && array[key]["active"].json() == false);
    if (key.ends_with("_film") && !is_off) array.refuse(concat("feature-wise modulation (", quote(key), ")"));
  }
}

void read_activation(const Field& field, Convolving& convolving) {
  const bool is_named = field.json().is_string();
  const std::string name = (is_named ? field : field["type"]).text();
  if (name == "Tanh") {
    convolving.stage.activation = NetworkStage::tanh;
  } else if (name == "Hardtanh") {
    if (!is_named) field["min_val"].expect(-1, "a Hardtanh with other bounds");
    if (!is_named) field["max_val"].expect(1, "a Hardtanh with other bounds");
    convolving.stage.activation = NetworkStage::hard_tanh;
  } else if (name == "ReLU") {
    convolving.stage.activation = NetworkStage::leaky;
  } else if (name == "LeakyReLU") {
    convolving.stage.activation = NetworkStage::leaky;
    const bool states_slope = !is_named && field["negative_slope"].is_given();
    convolving.slope = static_cast<float>(states_slope ? field["negative_slope"].number(-1000, 1000) : 0.01);
  } else {
    field.refuse(concat("the activation ", quote(name)));
  }
}

/// With x for the capture's input, each layer of an array does
///
///   z = activation(convolution(signal) + bias + mix·x),   head += z,   signal += matrix·z + bias
///
/// An array starts by taking `signal` to its own width, and ends by taking `head` to the next one's.
class WaveNetReader {
 public:
  WaveNetReader(Weights& weights, int rate) : weights_(weights), network_(rate) {}

  Insert read(const Field& config) {
    config["condition_dsp"].expect(nullptr, "a second model to condition it");
    config["head"].expect(nullptr, "a head of its own");
    const std::vector<Field> arrays = config["layers"].items(limits::capture_arrays);
    for (const Field& array : arrays) read_array(array, &array == &arrays.back());
    if (network_.rows_of(head_) != 1) arrays.back().refuse("more than one output");
    network_.add({{.source = head_, .target = network_.new_bundle(1)}, weights_.take(1)});
    weights_.finish();
    return network_.finish();
  }

 private:
  /// Takes a kernel, and then a bias if there is one.
  Convolving take(const NetworkStage& stage, bool has_bias) {
    Convolving convolving{stage, weights_.take(network_.kernel_size(stage))};
    if (has_bias) convolving.bias = weights_.take(network_.rows_of(stage.target));
    return convolving;
  }

  void read_array(const Field& array, bool is_last) {
    const int channels = array["channels"].integer(1, limits::capture_channels);
    const std::vector<Field> dilations = array["dilations"].items(limits::capture_layers);
    refuse_variants(array, channels, dilations.size());
    const Field given_sizes = array[array["kernel_sizes"].is_given() ? "kernel_sizes" : "kernel_size"];
    const std::vector<Field> sizes = given_sizes.for_each_of(dilations.size());
    const std::vector<Field> activations = array["activation"].for_each_of(dilations.size());
    if (head_ == NetworkStage::absent) {
      head_ = network_.new_bundle(channels);
      network_.add({{.taps = 0, .target = head_}});
    }
    const int inputs = static_cast<int>(network_.rows_of(signal_));
    const int heads = static_cast<int>(network_.rows_of(head_));
    std::ignore = array["input_size"].integer(inputs, inputs);
    std::ignore = array["channels"].integer(heads, heads);

    move_on(signal_, take({.source = signal_, .target = network_.new_bundle(channels)}, false));
    const int z = network_.new_bundle(channels);
    for (std::size_t layer = 0; layer < dilations.size(); ++layer) {
      const int taps = sizes[layer].integer(1, limits::capture_reach);
      const int dilation = dilations[layer].integer(1, limits::capture_reach);
      Convolving dilated =
          take({.source = signal_, .taps = taps, .dilation = dilation, .target = z, .total = head_}, true);
      dilated.mix = weights_.take(channels);
      read_activation(activations[layer], dilated);
      network_.add(dilated);
      const Convolving back = take({.source = z, .target = network_.new_bundle(channels), .residual = signal_}, true);
      if (!is_last || layer + 1 < dilations.size()) move_on(signal_, back);  // Nothing hears the very last.
    }
    read_head(array);
  }

  /// Version 0.7 gave it a kernel, and an object of its own.
  void read_head(const Field& array) {
    const Field head = array["head"];
    const int rows = (head.is_given() ? head["out_channels"] : array["head_size"]).integer(1, limits::capture_channels);
    const int taps = head.is_given() ? head["kernel_size"].integer(1, limits::capture_reach) : 1;
    const bool has_bias = (head.is_given() ? head["bias"] : array["head_bias"]).flag();
    head["head_dilation"].expect(1, "a dilated head");
    move_on(head_, take({.source = head_, .taps = taps, .target = network_.new_bundle(rows)}, has_bias));
  }

  void move_on(int& bundle, const Convolving& convolving) {
    network_.add(convolving);
    bundle = convolving.stage.target;
  }

  Weights& weights_;
  NetworkWriter network_;
  int signal_ = NetworkWriter::input;
  int head_ = NetworkStage::absent;
};

}  // namespace

Insert read_wavenet(const Field& config, Weights& weights, int rate) {
  return WaveNetReader(weights, rate).read(config);
}

Insert read_linear(const Field& config, Weights& weights, int rate) {
  NetworkWriter network(rate);
  const int taps = config["receptive_field"].integer(1, limits::capture_reach);
  Convolving filter{{.taps = taps, .target = network.new_bundle(1)}, weights.take(taps)};
  std::ranges::reverse(filter.kernel);  // It is an impulse response, so the newest tap comes first.
  if (config["bias"].flag()) filter.bias = weights.take(1);
  weights.finish();
  network.add(filter);
  return network.finish();
}

}  // namespace patchfuse::nam
