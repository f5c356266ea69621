#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <utility>

namespace patchfuse::runtime {

/// The work grows with the cube of a recursion's cells, so a larger one is not solved.
inline constexpr std::size_t most_cells_balanced = 64;

/// How many doubles a `Balance` of so many cells works in. Its `response` takes a complex number for each pair of
/// cells.
constexpr std::size_t room_to_balance(std::size_t cells) noexcept { return 4 * cells + 5 * cells * cells; }

/// Solves x = F(x) for the cells of a recursion, where `frame(x, result)` is F: a frame of silence. `delays` has the
/// frames that each cell's feedback takes, or 0 if it is no wire's feedback.
template <class Frame>
class Balance {
 public:
  /// The work grows with the cube of the cells, so this bounds it.
  static constexpr std::size_t most_cells_tested = 24;

  Balance(Frame frame, std::size_t cells, double* held, const double* delays, double* room,
          std::complex<double>* response) noexcept
      : frame_(frame), n_(cells), held_(held), delays_(delays), response_(response), next_(room) {}

  /// Leaves 0 if there is no balance that lasts. The last frame that it runs is on its result.
  void solve() noexcept {
    std::fill_n(held_, n_, 0.0);
    if (find_drift() == 0 || (find_balance() && is_stable())) return;
    std::fill_n(held_, n_, 0.0);
    find_drift();
  }

 private:
  static constexpr double endless = 1e14;
  static constexpr double pi = 3.141592653589793;

  /// F(x) - x, and its size.
  double find_drift() noexcept {
    frame_(held_, next_);
    double size = 0;
    for (std::size_t i = 0; i < n_; ++i) {
      drift_[i] = next_[i] - held_[i];
      size += std::abs(drift_[i]);
    }
    return size;
  }

  /// J, the Jacobian of F, by differences. A follower rests on a kink, where those from one side would disagree.
  void find_slopes() noexcept {
    for (std::size_t j = 0; j < n_; ++j) {
      const double held = held_[j];
      const double nudge = 1e-6 * (std::abs(held) + 1e-2);
      held_[j] = held - nudge;
      frame_(held_, next_);
      for (std::size_t i = 0; i < n_; ++i) slopes_[i * n_ + j] = next_[i];
      held_[j] = held + nudge;
      frame_(held_, next_);
      for (std::size_t i = 0; i < n_; ++i) slopes_[i * n_ + j] = (next_[i] - slopes_[i * n_ + j]) / (2 * nudge);
      held_[j] = held;
    }
  }

  /// Solves (I/frames + I - J) change = drift, a backward Euler step. False unless the determinant is positive: such a
  /// step would lead against the drift, to a balance that the patch falls away from.
  bool find_change(double frames) noexcept {
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = 0; j < n_; ++j) work_[i * n_ + j] = -slopes_[i * n_ + j];
      work_[i * n_ + i] = (work_[i * n_ + i] + 1) + 1 / frames;
      change_[i] = drift_[i];
    }
    bool positive = true;
    for (std::size_t k = 0; k < n_; ++k) {
      std::size_t best = k;
      for (std::size_t i = k; i < n_; ++i)
        best = std::abs(work_[i * n_ + k]) > std::abs(work_[best * n_ + k]) ? i : best;
      for (std::size_t j = k; j < n_; ++j) std::swap(work_[k * n_ + j], work_[best * n_ + j]);
      std::swap(change_[k], change_[best]);
      if ((best != k) != (work_[k * n_ + k] < 0)) positive = !positive;
      for (std::size_t i = k + 1; i < n_; ++i) {
        const double share = work_[i * n_ + k] / work_[k * n_ + k];
        for (std::size_t j = k; j < n_ && share != 0; ++j) work_[i * n_ + j] -= share * work_[k * n_ + j];
        change_[i] -= share * change_[k];
      }
    }
    for (std::size_t i = n_; i-- > 0;) {
      for (std::size_t j = i + 1; j < n_; ++j) change_[i] -= work_[i * n_ + j] * change_[j];
      change_[i] /= work_[i * n_ + i];
    }
    return positive && std::isfinite(change_[0]);
  }

  /// Newton's method, which is a step of endless frames. Where that would go the wrong way, it takes fewer.
  bool find_balance() noexcept {
    double frames = endless;
    double last_length = 0;
    for (int round = 0; round < 40; ++round) {
      find_slopes();
      while (!find_change(frames)) {
        frames /= 8;
        if (frames < 1e-6) return false;
      }
      double length = 0;
      double size = 0;
      double agreement = 0;
      for (std::size_t i = 0; i < n_; ++i) {
        length += std::abs(change_[i]);
        size += std::abs(held_[i]);
        agreement += round == 0 ? 0 : change_[i] * last_change_[i];
      }
      // A step that turns back is at most half of the last, so that it cannot circle round a bend.
      const double share = agreement < 0 ? std::min(1.0, 0.5 * last_length / length) : 1;
      for (std::size_t i = 0; i < n_; ++i) held_[i] += share * change_[i];
      std::swap(last_change_, change_);
      last_length = share * length;
      const double drift = find_drift();
      if (!(size + length < 1e8)) return false;
      if (drift == 0 || (frames >= endless && length <= 1e-8 * size + 1e-14)) return true;
      frames = frames < 1e6 && length > 1e-3 * size ? 8 * frames : endless;
    }
    return false;
  }

  /// Whether feedback returns to its balance.
  bool is_stable() noexcept {
    double longest = 0;
    for (std::size_t i = 0; i < n_; ++i) longest = std::max(longest, delays_[i]);
    if (longest == 0 || n_ > most_cells_tested) return true;
    find_slopes();
    find_drift();
    if (longest == 1) return dies_away(0);
    // A delay can turn a tone by any angle. If none of a few angles does harm, its length does not matter.
    for (int eighth = 0; eighth <= 4; ++eighth) {
      if (!dies_away(eighth * pi / 4)) return passes_nyquists_test();
    }
    return true;
  }

  [[nodiscard]] double frames_of(std::size_t i) const noexcept { return std::max(1.0, delays_[i]); }

  /// det(I - D·J) at a frequency, where D delays each cell.
  std::complex<double> return_difference(double frequency) noexcept {
    for (std::size_t i = 0; i < n_; ++i) {
      const std::complex<double> delay = std::polar(1.0, -frequency * frames_of(i));
      for (std::size_t j = 0; j < n_; ++j) response_[i * n_ + j] = (i == j ? 1.0 : 0.0) - delay * slopes_[i * n_ + j];
    }
    std::complex<double> determinant = 1;
    for (std::size_t k = 0; k < n_; ++k) {
      determinant *= response_[k * n_ + k];
      for (std::size_t i = k + 1; i < n_; ++i) {
        const std::complex<double> share = response_[i * n_ + k] / response_[k * n_ + k];
        for (std::size_t j = k + 1; j < n_; ++j) response_[i * n_ + j] -= share * response_[k * n_ + j];
      }
    }
    return determinant;
  }

  /// A loop is stable if that determinant does not wind round 0. False too if the steps that bound the work run out.
  bool passes_nyquists_test() noexcept {
    double frames = 0;
    for (std::size_t i = 0; i < n_; ++i) frames += frames_of(i);
    const double longest_step = 1 / frames;
    std::complex<double> last = return_difference(0);
    double frequency = 0;
    double step = 1e-7;
    double winding = 0;
    for (std::size_t left = 100000 / (n_ * n_ + 20); frequency < pi; --left) {
      if (static_cast<double>(left) * longest_step < pi - frequency) return false;
      const std::complex<double> next = return_difference(std::min(frequency + step, pi));
      const double turn = std::arg(next / last);
      if (!(std::abs(turn) < 1.5)) {
        step /= 4;
        continue;
      }
      winding += turn;
      frequency += step;
      last = next;
      step = std::min(2 * step, longest_step);
    }
    return std::abs(winding) < 1;
  }

  /// Squares J, with its delays' rows turned by an angle, until its powers are small or huge. Real parts come first.
  bool dies_away(double angle) noexcept {
    const std::size_t count = n_ * n_;
    for (std::size_t i = 0; i < n_; ++i) {
      const double turn = delays_[i] > 1 ? angle : 0;
      for (std::size_t at = i * n_; at < (i + 1) * n_; ++at) {
        work_[at] = slopes_[at] * std::cos(turn);
        work_[count + at] = slopes_[at] * std::sin(turn);
      }
    }
    for (int squarings = 0; squarings < 26; ++squarings) {
      double energy = 0;
      for (std::size_t at = 0; at < 2 * count; ++at) energy += work_[at] * work_[at];
      if (energy < 0.25 || !(energy < 1e40)) return energy < 0.25;
      std::fill_n(product_, 2 * count, 0.0);
      for (std::size_t at = 0; at < count; ++at) {
        const double re = work_[at];
        const double im = work_[count + at];
        const double* from = &work_[at % n_ * n_];
        double* to = &product_[at - at % n_];
        for (std::size_t j = 0; j < n_; ++j) {
          to[j] += re * from[j] - im * from[count + j];
          to[count + j] += re * from[count + j] + im * from[j];
        }
      }
      std::swap(work_, product_);
    }
    return false;
  }

  Frame frame_;
  std::size_t n_;
  double* held_;
  const double* delays_;
  std::complex<double>* response_;
  double* next_;
  double* drift_ = next_ + n_;
  double* change_ = drift_ + n_;
  double* last_change_ = change_ + n_;
  double* slopes_ = last_change_ + n_;
  double* work_ = slopes_ + n_ * n_;
  double* product_ = work_ + 2 * n_ * n_;
};

}  // namespace patchfuse::runtime
