// The samples are joined by straight lines, and the curve along them is weighted with a triangle two samples wide:
//   y[n] = ∫ (1 − |t|)·f(x(n + t)) dt, for t from −1 to 1.
// Each line is cut at the curve's corners, and each piece is summed at Gauss points. The quotient of antiderivatives
// gives the same integral, but cancels too much for a `float`, and few curves have one.
#include "core/lower/antialias.hpp"

#include <algorithm>

#include "core/lower/corners.hpp"

namespace patchfuse {
namespace {

/// Sums of a few such samples stay finite.
constexpr double loudest_sample = 1e37;

Phases samples_ago(Program& program, const Phases& x, int samples) {
  const int count = static_cast<int>(x.size());
  Phases late;
  for (int i = 0; i < count; ++i) {
    const int phase = ((i - samples) % count + count) % count;
    const int frames = (phase - (i - samples)) / count;
    late.push_back(program.delayed(x[phase], frames));
  }
  return late;
}

/// Through a straight curve, the lines and the triangle have the gain (2 + cos ω)/3. A filter on each side of the curve
/// undoes the root of that. These are its taps from the centre outwards, fitted for the least worst error up to 0.4535
/// of the patch's rate: 0.05 dB for the pair at 1×, and 0.01 dB when oversampled.
std::vector<double> droop_taps(std::size_t factor) {
  switch (factor) {
    case 1: return {-0.173827, 0.035056, -0.006968};
    case 2: return {-0.141208, 0.015161};
    case 4: return {-0.087791};
    default: return {-0.084};
  }
}

int droop_delay(std::size_t factor) { return static_cast<int>(droop_taps(factor).size()); }

/// The taps weigh differences from the centre, so a constant passes exactly.
Phases without_droop(Program& program, const Phases& x) {
  const int delay = droop_delay(x.size());
  const Phases centre = samples_ago(program, x, delay);
  Phases sum = centre;
  int distance = 0;
  for (const double tap : droop_taps(x.size())) {
    ++distance;
    const Phases newer = samples_ago(program, x, delay - distance);
    const Phases older = samples_ago(program, x, delay + distance);
    for (std::size_t i = 0; i < x.size(); ++i) sum[i] = sum[i] + tap * ((newer[i] + older[i]) - 2 * centre[i]);
  }
  return sum;
}

/// Gauss and Legendre's points on (−1, 1), at ±`place`.
struct GaussPoint {
  double place;
  double weight;
};

/// n points are exact up to degree 2n − 1, and the triangle adds one to the curve's.
std::vector<GaussPoint> gauss_points(int degree) {
  if (degree <= 2) return {{0.5773502691896258, 1}};
  if (degree <= 4) return {{0, 8.0 / 9}, {0.7745966692414834, 5.0 / 9}};
  if (degree <= 6) return {{0.3399810435848563, 0.6521451548625461}, {0.8611363115940526, 0.3478548451374538}};
  return {{0, 128.0 / 225}, {0.5384693101056831, 0.4786286704993665}, {0.9061798459386640, 0.2369268850561891}};
}

std::vector<Signal> in_rising_order(std::vector<Signal> corners) {
  for (std::size_t sorted = 1; sorted < corners.size(); ++sorted) {
    for (std::size_t i = sorted; i > 0; --i) {
      const Signal lower = min(corners[i - 1], corners[i]);
      corners[i] = max(corners[i - 1], corners[i]);
      corners[i - 1] = lower;
    }
  }
  return corners;
}

/// What one line adds to the samples at its two ends.
struct Shares {
  Signal start;
  Signal end;
};

/// The line is x = middle + s·span, for s from −½ to ½. Its ends get ∫ (½ ∓ s)·f(x) ds.
Shares along_line(Signal from, Signal to, const TransferCurve& curve, const std::vector<Signal>& corners) {
  const Signal middle = 0.5 * (from + to);
  const Signal span = abs(to - from);
  const Signal per_span = 0.5 / max(span, 1e-30);
  // Each cut is held at s/2, so that a piece's centre is the sum of its cuts, and its radius their difference.
  std::vector<Signal> cuts{-0.25};
  for (const Signal corner : corners) cuts.push_back(clamp((corner - middle) * per_span, -0.25, 0.25));
  cuts.emplace_back(0.25);

  constexpr int degree_of_a_whole_curve = 8;
  const std::vector<GaussPoint> points = gauss_points(corners.empty() ? degree_of_a_whole_curve : curve.degree);
  Signal mean = 0;
  Signal moment = 0;
  for (std::size_t piece = 0; piece + 1 < cuts.size(); ++piece) {
    const Signal centre = cuts[piece] + cuts[piece + 1];
    const Signal radius = cuts[piece + 1] - cuts[piece];
    const bool is_first = piece == 0;
    if (!corners.empty() && (is_first ? curve.flat_below : piece == corners.size() && curve.flat_above)) {
      const Signal area = radius * (2 * curve.at(is_first ? corners.front() : corners.back()));
      mean = mean + area;
      moment = moment + centre * area;
      continue;
    }
    const Signal x = middle + centre * span;
    Signal even = 0;
    Signal odd = 0;
    for (const auto [place, weight] : points) {
      if (place == 0) {
        even = even + weight * curve.at(x);
        continue;
      }
      const Signal above = curve.at(x + place * (radius * span));
      const Signal below = curve.at(x - place * (radius * span));
      even = even + weight * (above + below);
      odd = odd + weight * place * (above - below);
    }
    mean = mean + radius * even;
    moment = moment + radius * (centre * even + radius * odd);
  }
  const Signal tilt = times_sign(moment, to - from);
  return {0.5 * mean - tilt, 0.5 * mean + tilt};
}

}  // namespace

Stream antialiased(Program& program, PhaseWalk& walk, const Phases& input,
                   const std::function<TransferCurve()>& present_curve) {
  Phases held;
  for (const Signal x : input) held.push_back(clamp(x, -loudest_sample, loudest_sample));
  const Phases to = without_droop(program, held);
  const Phases from = samples_ago(program, to, 1);
  const std::vector<Phases> shares = walk.each([&] {
    const TransferCurve curve = present_curve();
    const std::vector<Signal> corners = in_rising_order(curve.corners ? *curve.corners : find_corners(program, curve));
    const Signal line_start = walk.present(from);
    const auto [start, end] = along_line(line_start, walk.present(to), curve, corners);
    return std::vector{start, end};
  });
  Phases weighted = shares.front();
  const Phases ends = samples_ago(program, shares.back(), 1);
  for (std::size_t i = 0; i < input.size(); ++i) weighted[i] = weighted[i] + ends[i];

  const int count = static_cast<int>(input.size());
  const int delay = 2 * droop_delay(input.size()) + 1;
  const int frames = (delay + count - 1) / count;
  return {samples_ago(program, without_droop(program, weighted), frames * count - delay), frames};
}

Phases beside_antialiased_input(Program& program, const Phases& modulation) {
  Phases midway = samples_ago(program, modulation, droop_delay(modulation.size()));
  const Phases before = samples_ago(program, modulation, droop_delay(modulation.size()) + 1);
  for (std::size_t i = 0; i < midway.size(); ++i) midway[i] = 0.5 * (before[i] + midway[i]);
  return midway;
}

}  // namespace patchfuse
