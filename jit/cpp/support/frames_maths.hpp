#pragma once

#include <cmath>

#include "jit/cpp/support/frames.hpp"

#if defined(PATCHFUSE_VECTORS) && defined(__SSE2__)
#include <immintrin.h>
#endif

namespace patchfuse::runtime {

inline double round_down(double x) noexcept {
#if defined(PATCHFUSE_VECTORS) && defined(__SSE4_1__)
  return _mm_cvtsd_f64(_mm_floor_pd(_mm_set1_pd(x)));  // GCC would call the library.
#else
  return std::floor(x);
#endif
}
inline double square_root(double x) noexcept { return std::sqrt(x); }
/// 2^n, for a whole n. The sum leaves the exponent's bits at the bottom.
inline double power_of_two(double n) noexcept {
  return same_bits<double>(same_bits<std::uint64_t>(n + (0x1p52 + 1023)) << 52U);
}
/// floor(log2(x)), for a positive x.
inline double exponent(double x) noexcept { return static_cast<int>(same_bits<std::uint64_t>(x) >> 52U) - 1023; }

/// Tables cut each octave into eight pieces, so a number's leading bits say which it is in.
inline std::size_t piece_of(double x) noexcept { return static_cast<std::size_t>(same_bits<std::uint64_t>(x) >> 49U); }
inline double piece_start(double x) noexcept { return same_bits<double>(same_bits<std::uint64_t>(x) >> 49U << 49U); }

template <std::size_t Parts>
inline Frames<Parts> piece_start(const Frames<Parts>& x) noexcept {
  return Frames<Parts>::build(
      [&](std::size_t p) { return same_bits<Vector>(same_bits<Bits>(x.part[p]) >> 20U << 20U); });
}

template <std::size_t Parts>
inline Frames<Parts> power_of_two(const Frames<Parts>& n) noexcept {
  return Frames<Parts>::build(
      [&](std::size_t p) { return same_bits<Vector>(same_bits<Bits>(n.part[p] + (0x1p23F + 127)) << 23U); });
}

template <std::size_t Parts>
inline Frames<Parts> exponent(const Frames<Parts>& x) noexcept {
  return Frames<Parts>::build([&](std::size_t p) {
    return same_bits<Vector>(same_bits<Bits>(x.part[p]) >> 23U | 0x4B000000U) - (0x1p23F + 127);
  });
}

// Compilers do not vectorise std::floor and std::sqrt unless they may ignore errno and floating-point traps.
template <std::size_t Parts>
inline Frames<Parts> round_down(const Frames<Parts>& x) noexcept {
  return Frames<Parts>::build([&](std::size_t p) -> Vector {
#if !defined(PATCHFUSE_VECTORS)
    return std::floor(x.part[p]);
#elif defined(__AVX512F__)
    return _mm512_mask_floor_ps(x.part[p], static_cast<__mmask16>(-1), x.part[p]);
#elif defined(__AVX__)
    return _mm256_floor_ps(x.part[p]);
#else
    using Integers = std::int32_t __attribute__((vector_size(sizeof(Vector))));
    const Integers may_have_fraction = magnitude(x).part[p] < 0x1p23F;
    const Vector whole =
        __builtin_convertvector(__builtin_convertvector(may_have_fraction ? x.part[p] : Vector{}, Integers), Vector);
    return may_have_fraction ? (whole > x.part[p] ? whole - 1.0F : whole) : x.part[p];
#endif
  });
}

template <std::size_t Parts>
inline Frames<Parts> square_root(const Frames<Parts>& x) noexcept {
  return Frames<Parts>::build([&](std::size_t p) -> Vector {
#if !defined(PATCHFUSE_VECTORS)
    return std::sqrt(x.part[p]);
#elif defined(__AVX512F__)
    return _mm512_mask_sqrt_ps(x.part[p], static_cast<__mmask16>(-1), x.part[p]);
#elif defined(__AVX__)
    return _mm256_sqrt_ps(x.part[p]);
#elif defined(__SSE2__)
    return _mm_sqrt_ps(x.part[p]);
#else
    return Vector{std::sqrt(x.part[p][0]), std::sqrt(x.part[p][1]), std::sqrt(x.part[p][2]), std::sqrt(x.part[p][3])};
#endif
  });
}

}  // namespace patchfuse::runtime
