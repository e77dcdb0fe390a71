// Included once for each SIMD target, as Highway's own -inl headers are.
#if defined(EEGSWEEP_HALF_POWER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EEGSWEEP_HALF_POWER_INL
#undef EEGSWEEP_HALF_POWER_INL
#else
#define EEGSWEEP_HALF_POWER_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <limits>

HWY_BEFORE_NAMESPACE();
namespace eegsweep::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// The greatest exponent that add_half_power takes. It adds exactly 0 there.
template <class T>
inline constexpr T kVanishingPower = std::numeric_limits<T>::max_exponent - 1;

/// The coefficients of 2^−f for |f| ≤ ½, lowest first: minimax fits that are exact at 0, with a
/// relative error under 1.1e-7 in float32 and 8.2e-13 in float64.
template <class T>
constexpr auto half_power_series() {
  if constexpr (sizeof(T) == sizeof(float)) {
    return std::array{1.0F,           -0.693147004F,  0.240222424F,
                      -0.0555073358F, 0.00967151299F, -0.00132647273F};
  } else {
    return std::array{1.0,
                      -0.6931471805482123,
                      0.24022650698110606,
                      -0.05550410935266674,
                      0.009618128616122157,
                      -0.0013333454860108914,
                      0.000154038254629577,
                      -1.5309156297982547e-05,
                      1.3178933570484476e-06};
  }
}

/// Adds 2^−(a·b) to each of `sums`, for 0 ≤ a·b ≤ kVanishingPower. Taking factors lets a square
/// fuse with the rest, which comes to half the work of a general exponential. The polynomials
/// advance side by side, since each alone is a chain longer than a processor looks ahead.
template <class D, class V, int kCount>
HWY_INLINE void add_half_powers(D d, V (&sums)[kCount], const V (&a)[kCount],
                                const V (&b)[kCount]) {
  using T = hn::TFromD<D>;
  constexpr int kMantissaBits = std::numeric_limits<T>::digits - 1;
  static constexpr auto kSeries = half_power_series<T>();
  // Taking a·b from this rounds it, and leaves the result's biased exponent in the lowest bits.
  const V shifter = hn::Set(d, static_cast<T>(3ULL << (kMantissaBits - 1)) + kVanishingPower<T>);
  V wholes[kCount], fractions[kCount], powers[kCount];
#pragma GCC unroll 8
  for (int i = 0; i < kCount; ++i) {
    const V shifted = hn::NegMulAdd(a[i], b[i], shifter);
    fractions[i] = hn::MulAdd(a[i], b[i], hn::Sub(shifted, shifter));
    wholes[i] = hn::BitCast(
        d, hn::ShiftLeft<kMantissaBits>(hn::BitCast(hn::RebindToUnsigned<D>(), shifted)));
    powers[i] = hn::Set(d, kSeries.back());
  }
#pragma GCC unroll 16
  for (int k = kSeries.size() - 2; k >= 0; --k) {
#pragma GCC unroll 8
    for (int i = 0; i < kCount; ++i)
      powers[i] = hn::MulAdd(powers[i], fractions[i], hn::Set(d, kSeries[k]));
  }
#pragma GCC unroll 8
  for (int i = 0; i < kCount; ++i) sums[i] = hn::MulAdd(powers[i], wholes[i], sums[i]);
}

/// sum + 2^−(a·b), likewise.
template <class D, class V>
HWY_INLINE V add_half_power(D d, V sum, V a, V b) {
  V sums[] = {sum};
  add_half_powers(d, sums, {a}, {b});
  return sums[0];
}

}  // namespace eegsweep::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
