#include "engine/capture/lstm.hpp"

#include "core/limits.hpp"
#include "engine/simd/widest.hpp"
#include "nodes/capture/models.hpp"

namespace patchfuse::nam {
namespace {

using LstmLayout = runtime::Lstm<Baseline>;

void add_row(std::vector<float>& rows, std::vector<float> row) {
  row.resize(LstmLayout::row_length(row.size()));
  rows.insert(rows.end(), row.begin(), row.end());
}

/// The file has a row for each gate of each unit, and the run-time code takes its columns.
void add_columns(std::vector<float>& rows, const std::vector<float>& matrix, std::size_t units) {
  // The logistic function of z is (1 + tanh(z/2))/2, and all gates but the third go through it.
  constexpr std::array<float, LstmLayout::gates> scales{0.5F, 0.5F, 1, 0.5F};
  const std::size_t columns = matrix.size() / (LstmLayout::gates * units);
  for (std::size_t column = 0; column < columns; ++column) {
    for (std::size_t gate = 0; gate < LstmLayout::gates; ++gate) {
      std::vector<float> row(units);
      for (std::size_t unit = 0; unit < units; ++unit)
        row[unit] = scales[gate] * matrix[(gate * units + unit) * columns + column];
      add_row(rows, row);
    }
  }
}

}  // namespace

Insert read_lstm(const Field& config, Weights& weights, int rate) {
  config["input_size"].expect(1, "inputs besides the sound");
  const int layers = config["num_layers"].integer(1, limits::capture_arrays);
  const std::size_t units = config["hidden_size"].integer(1, limits::capture_channels);
  Insert insert{.kind = Insert::Kind::lstm, .shape = {rate}};
  insert.shape.insert(insert.shape.end(), {layers, static_cast<int>(units)});
  for (int layer = 0; layer < layers; ++layer) {
    const std::vector<float> matrix = weights.take(LstmLayout::gates * units * ((layer == 0 ? 1 : units) + units));
    add_columns(insert.weights, weights.take(LstmLayout::gates * units), units);
    add_columns(insert.weights, matrix, units);
    add_row(insert.weights, weights.take(units));
    add_row(insert.weights, weights.take(units));
  }
  add_row(insert.weights, weights.take(units));
  insert.weights.push_back(weights.take(1).front());
  weights.finish();
  insert.state_bytes = sizeof(float) * (insert.weights.size() + LstmLayout::row_length(units) * 6 * layers);
  return insert;
}

}  // namespace patchfuse::nam
