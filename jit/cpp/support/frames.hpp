#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "engine/simd/simd.hpp"

// Unless it is told, Clang fuses a multiplication with an addition only inside one expression.
#if defined(__clang__) && defined(PATCHFUSE_VECTORS)
#define PATCHFUSE_MAY_FUSE _Pragma("clang fp contract(fast)")
#else
#define PATCHFUSE_MAY_FUSE
#endif

namespace patchfuse::runtime {

// As wide as the target's registers, and no wider.
#if !defined(PATCHFUSE_VECTORS)
inline constexpr std::size_t lanes = 1;
#elif defined(__AVX512F__)
inline constexpr std::size_t lanes = 16;
#elif defined(__AVX__)
inline constexpr std::size_t lanes = 8;
#else
inline constexpr std::size_t lanes = 4;
#endif

using Lane = Simd<lanes>;
using Vector = Lane::Vector;
#ifdef PATCHFUSE_VECTORS
using Bits = std::uint32_t __attribute__((vector_size(sizeof(Vector))));
#else
using Bits = std::uint32_t;
#endif

template <class To, class From>
[[gnu::always_inline]] inline To same_bits(From from) noexcept {
  To to;
  std::memcpy(&to, &from, sizeof to);
  return to;
}

inline double if_less(double a, double b, double then, double otherwise) noexcept { return a < b ? then : otherwise; }
template <class Number>
constexpr Number minimum(Number a, Number b) noexcept {
  return a < b ? a : b;
}
template <class Number>
constexpr Number maximum(Number a, Number b) noexcept {
  return a > b ? a : b;
}
inline std::size_t low_bits(std::size_t x, std::size_t power_of_two) noexcept { return x & (power_of_two - 1); }
inline double magnitude(double x) noexcept { return std::abs(x); }
inline double times_sign(double x, double sign) noexcept { return x * std::copysign(1.0, sign); }

/// Consecutive frames of one signal, in a few vectors. Arithmetic works on all of them at once.
template <std::size_t Parts>
struct Frames {
  static constexpr std::size_t size = Parts * lanes;
  using Array = std::array<float, size>;

  std::array<Vector, Parts> part;

  Frames() = default;
  // GCC would copy the whole through memory, in pieces too small to be read back quickly.
  Frames(const Frames& other) noexcept { *this = other; }
  Frames& operator=(const Frames& other) noexcept {
    part[0] = other.part[0];
    if constexpr (Parts == 4) {
      part[1] = other.part[1];
      part[2] = other.part[2];
      part[3] = other.part[3];
    }
    return *this;
  }
  // NOLINTNEXTLINE(google-explicit-constructor): a number stands for a quad of itself.
  [[gnu::always_inline]] Frames(float x) noexcept : Frames(build([x](std::size_t) { return Lane::splat(x); })) {}

  template <class Make>
  [[gnu::always_inline]] static Frames build(Make make) noexcept {
    Frames result;
    result.part[0] = make(0);
    if constexpr (Parts == 4) {
      result.part[1] = make(1);
      result.part[2] = make(2);
      result.part[3] = make(3);
    }
    return result;
  }

  [[gnu::always_inline]] static Frames load(const float* from) noexcept {
    return build([from](std::size_t p) { return Lane::load(from + p * lanes); });
  }
  [[gnu::always_inline]] void store(float* to) const noexcept {
    build([&](std::size_t p) {
      Lane::store(to + p * lanes, part[p]);
      return part[p];
    });
  }
  [[nodiscard, gnu::always_inline]] Array array() const noexcept {
    Array frames;
    store(frames.data());
    return frames;
  }

  // For the end of a buffer.
  static Frames load(const float* from, std::size_t count) noexcept {
    if (count == size) return load(from);
    Array frames{};
    std::copy_n(from, count, frames.begin());
    return load(frames.data());
  }
  void store(float* to, std::size_t count) const noexcept {
    if (count == size) return store(to);
    std::copy_n(array().begin(), count, to);
  }

  friend Frames operator+(const Frames& a, const Frames& b) noexcept {
    PATCHFUSE_MAY_FUSE
    return build([&](std::size_t p) { return a.part[p] + b.part[p]; });
  }
  friend Frames operator-(const Frames& a, const Frames& b) noexcept {
    PATCHFUSE_MAY_FUSE
    return build([&](std::size_t p) { return a.part[p] - b.part[p]; });
  }
  friend Frames operator*(const Frames& a, const Frames& b) noexcept {
    PATCHFUSE_MAY_FUSE
    return build([&](std::size_t p) { return a.part[p] * b.part[p]; });
  }
  friend Frames operator/(const Frames& a, const Frames& b) noexcept {
    return build([&](std::size_t p) { return a.part[p] / b.part[p]; });
  }
  friend Frames operator-(const Frames& x) noexcept {
    return build([&](std::size_t p) { return -x.part[p]; });
  }
  friend Frames if_less(const Frames& a, const Frames& b, const Frames& then, const Frames& otherwise) noexcept {
    return build([&](std::size_t p) { return a.part[p] < b.part[p] ? then.part[p] : otherwise.part[p]; });
  }
  friend Frames minimum(const Frames& a, const Frames& b) noexcept {
    return build([&](std::size_t p) { return a.part[p] < b.part[p] ? a.part[p] : b.part[p]; });
  }
  friend Frames maximum(const Frames& a, const Frames& b) noexcept {
    return build([&](std::size_t p) { return a.part[p] > b.part[p] ? a.part[p] : b.part[p]; });
  }
  friend Frames magnitude(const Frames& x) noexcept {
    return build([&](std::size_t p) { return same_bits<Vector>(same_bits<Bits>(x.part[p]) & 0x7FFFFFFFU); });
  }
  friend Frames times_sign(const Frames& x, const Frames& sign) noexcept {
    return build([&](std::size_t p) {
      return same_bits<Vector>(same_bits<Bits>(x.part[p]) ^ (same_bits<Bits>(sign.part[p]) & 0x80000000U));
    });
  }
};

}  // namespace patchfuse::runtime
