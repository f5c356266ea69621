#!/usr/bin/python3
"""Print the coefficients in polynomials.cpp, and the largest relative error of each fit. Needs python3-numpy."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Curve = Callable[[Floats], Floats]


def fit(
    name: str, target: Curve, low: float, high: float, above: int, below: int = 0, scale: Curve | None = None
) -> None:
    """Fit P(t)/Q(t), with P(0) = Q(0) = 1, by reweighting least squares until the error is level."""
    t = low + (high - low) * (1 - np.cos(np.linspace(1e-3, np.pi, 4000))) / 2
    y = target(t)
    size = np.abs(y) if scale is None else scale(t)
    columns = [t**k for k in range(1, above + 1)] + [-y * t**k for k in range(1, below + 1)]
    weights, denominator = np.ones_like(t), np.ones_like(t)
    for _ in range(300):
        rows = np.sqrt(weights) / (size * denominator)
        system = np.array(columns).T * rows[:, None]
        norms = np.linalg.norm(system, axis=0)
        solution = np.linalg.lstsq(system / norms, (y - 1) * rows, rcond=None)[0] / norms
        p, q = np.r_[1, solution[:above]], np.r_[1, solution[above:]]
        denominator = np.polyval(q[::-1], t)
        error = np.abs(np.polyval(p[::-1], t) / denominator - y) / size
        weights *= error + 1e-30
        weights /= weights.mean()
    print(f"{name}: error {error.max():.1e}")
    for coefficients in (p, q)[: 2 if below else 1]:
        print("  {" + ", ".join(f"{c:.10g}" for c in coefficients) + "}")


def odd(function: Curve) -> Curve:
    """f(x)/x as a function of x squared."""

    def ratio(t: Floats) -> Floats:
        x: Floats = np.sqrt(t)
        return function(x) / x

    return ratio


def falling(t: Floats) -> Floats:
    """1/x, but at most 1, as a function of x squared."""
    x: Floats = np.maximum(1, np.sqrt(t))
    return 1 / x


fit("2^x", np.exp2, -0.5, 0.5, 5)
fit("atanh", odd(np.arctanh), 0, (3 - 2 * np.sqrt(2)) ** 2, 2)
fit("sin", odd(np.sin), 0, np.pi**2, 5, scale=falling)
fit("atan", odd(np.arctan), 0, 1, 7)
fit("tan, less its pole", lambda t: odd(np.tan)(t) * (1 - t / (np.pi / 2) ** 2), 0, 1.57**2, 4)
fit("tanh", odd(np.tanh), 0, 7.5**2, 3, 4)
fit("tanh, for engine/capture/activations.hpp", odd(np.tanh), 0, 9**2, 4, 4)
