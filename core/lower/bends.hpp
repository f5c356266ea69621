#pragma once

#include <functional>
#include <vector>

namespace patchfuse {

/// Where to cut a smooth curve so that each piece is close to a polynomial. There are no cuts unless it bends in one
/// region and straightens out beyond, as a saturator does.
std::vector<double> cuts_around_bend(const std::function<double(double)>& curve);

}  // namespace patchfuse
