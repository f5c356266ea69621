#pragma once

#include "engine/inserts/inserts.hpp"
#include "nodes/capture/document.hpp"

// Each architecture's `config` and weights, laid out for the run-time code that plays it at `rate`.
namespace patchfuse::nam {

Insert read_wavenet(const Field& config, Weights& weights, int rate);
Insert read_linear(const Field& config, Weights& weights, int rate);
Insert read_lstm(const Field& config, Weights& weights, int rate);

}  // namespace patchfuse::nam
