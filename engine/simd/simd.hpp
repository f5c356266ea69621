#pragma once

#include <cstddef>
#include <cstring>
#include <utility>

#if !defined(PATCHFUSE_PLAIN) && (defined(__clang__) || (defined(__GNUC__) && __GNUC__ >= 12))
#define PATCHFUSE_VECTORS 1
#endif

namespace patchfuse::runtime {

/// A vector of floats, and the ways to move them about. One lane is a plain float.
template <std::size_t Lanes>
struct Simd;

template <>
struct Simd<1> {
  using Vector = float;
  static Vector splat(float x) noexcept { return x; }
  static Vector load(const float* from) noexcept { return *from; }
  static void store(float* to, Vector x) noexcept { *to = x; }
  static float at(Vector x, std::size_t /*lane*/) noexcept { return x; }
  template <class Source>
  static void shuffle(Vector& /*a*/, Vector& /*b*/) noexcept {}
  template <std::size_t By>
  static Vector later(Vector /*x*/) noexcept {
    return 0;
  }
};

#ifdef PATCHFUSE_VECTORS
template <std::size_t Lanes>
struct VectorOf {
  // NOLINTNEXTLINE(modernize-use-using): GCC drops the attribute from an alias.
  typedef float Type __attribute__((vector_size(Lanes * sizeof(float))));
};

template <std::size_t Lanes>
struct Simd {
  using Vector = typename VectorOf<Lanes>::Type;

  [[gnu::always_inline]] static Vector splat(float x) noexcept { return x - Vector{}; }
  [[gnu::always_inline]] static Vector load(const float* from) noexcept {
    Vector x;
    std::memcpy(&x, from, sizeof x);
    return x;
  }
  [[gnu::always_inline]] static void store(float* to, Vector x) noexcept { std::memcpy(to, &x, sizeof x); }
  [[gnu::always_inline]] static float at(Vector x, std::size_t lane) noexcept { return x[lane]; }
  /// Gives lane i, counted on from `a` into `b`, what lane `Source::of(i)` held.
  template <class Source>
  [[gnu::always_inline]] static void shuffle(Vector& a, Vector& b) noexcept {
    shuffle<Source>(a, b, std::make_index_sequence<Lanes>{});
  }
  /// Moves each lane up, and fills with 0.
  template <std::size_t By>
  [[gnu::always_inline]] static Vector later(Vector x) noexcept {
    return later<By>(x, std::make_index_sequence<Lanes>{});
  }

 private:
  template <class Source, std::size_t... I>
  [[gnu::always_inline]] static void shuffle(Vector& a, Vector& b, std::index_sequence<I...> /*lanes*/) noexcept {
    const Vector first = __builtin_shufflevector(a, b, Source::of(I)...);
    b = __builtin_shufflevector(a, b, Source::of(Lanes + I)...);
    a = first;
  }
  template <std::size_t By, std::size_t... I>
  [[gnu::always_inline]] static Vector later(Vector x, std::index_sequence<I...> /*lanes*/) noexcept {
    return __builtin_shufflevector(Vector{}, x, (Lanes + I - By)...);
  }
};
#endif

}  // namespace patchfuse::runtime
