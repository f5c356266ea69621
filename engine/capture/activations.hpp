#pragma once

#include "engine/simd/simd.hpp"

namespace patchfuse::runtime {

/// A capture's non-linear functions, on every lane.
template <std::size_t Lanes>
struct Activations {
  using Vector = typename Simd<Lanes>::Vector;

  static Vector within(float limit, Vector x) noexcept {
    const Vector high = Simd<Lanes>::splat(limit);
    const Vector low = Simd<Lanes>::splat(-limit);
    const Vector capped = x < high ? x : high;
    return capped > low ? capped : low;
  }

  /// x·P(x²)/Q(x²), which is within 5e-8 before rounding.
  static Vector hyperbolic_tangent(Vector unbounded) noexcept {
    const Vector x = within(9, unbounded);
    const Vector t = x * x;
    return x * (1 + t * (0.13383981F + t * (0.003498996897F + t * (2.066127445e-05F + t * 1.341983551e-08F)))) /
           (1 + t * (0.4671730248F + t * (0.0258902096F + t * (0.0003291039643F + t * 7.804735537e-07F))));
  }

  static Vector leaky(float slope, Vector x) noexcept { return x > Vector{} ? x : slope * x; }
};

}  // namespace patchfuse::runtime
