#include <hwy/aligned_allocator.h>
#include <hwy/contrib/sort/vqsort.h>

#include <algorithm>
#include <complex>
#include <cstdint>
#include <vector>

#include "kernels/pairwise/centred_triples.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/pairwise/centred_triples_cpu.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace eegsweep::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Σ 2^−(values[i] − values[j])² over i < j with ranks[i] < ranks[j]. A vector holds as many of the
/// series' terms as it has lanes: first their real parts, then their imaginary ones.
double sum_over_concordant(std::span<const float> values, std::span<const std::uint32_t> ranks,
                           const GaussianSeries& series) {
  const hn::CappedTag<double, 8> d;
  const int lanes = hn::Lanes(d);
  const std::size_t count = values.size();
  const std::size_t pitch = 2 * hn::Lanes(d);
  const auto phasors = hwy::AllocateAligned<double>(count * pitch);
  const auto tree = hwy::AllocateAligned<double>((count + 1) * pitch);
  if (!phasors || !tree) throw std::bad_alloc();

  std::vector<std::complex<double>> strides(count);
  const double radians = GaussianSeries::kTurn / series.period / kBinaryGain;
  for (std::size_t i = 0; i < count; ++i) {
    const std::complex<double> turn = std::polar(1.0, radians * (double{values[i]} - values[0]));
    std::complex<double> phasor = 1;
    for (int k = 0; k < lanes; ++k, phasor *= turn) {
      phasors[i * pitch + k] = phasor.real();
      phasors[i * pitch + lanes + k] = phasor.imag();
    }
    strides[i] = phasor;
  }

  double total = 0;
  for (int first = 0; first < series.terms; first += lanes) {
    std::fill_n(tree.get(), (count + 1) * pitch, 0.0);
    auto sums = hn::Zero(d);
    for (std::size_t i = 0; i < count; ++i) {
      double* phasor = &phasors[i * pitch];
      const auto real = hn::Load(d, phasor), imaginary = hn::Load(d, phasor + lanes);
      auto real_below = hn::Zero(d), imaginary_below = real_below;
      for (std::size_t node = ranks[i]; node > 0; node &= node - 1) {
        real_below = hn::Add(real_below, hn::Load(d, &tree[node * pitch]));
        imaginary_below = hn::Add(imaginary_below, hn::Load(d, &tree[node * pitch + lanes]));
      }
      for (std::size_t node = ranks[i] + 1; node <= count; node += node & -node) {
        double* held = &tree[node * pitch];
        hn::Store(hn::Add(hn::Load(d, held), real), d, held);
        hn::Store(hn::Add(hn::Load(d, held + lanes), imaginary), d, held + lanes);
      }
      sums = hn::MulAdd(real, real_below, hn::MulAdd(imaginary, imaginary_below, sums));
      const auto cosine = hn::Set(d, strides[i].real()), sine = hn::Set(d, strides[i].imag());
      hn::Store(hn::NegMulAdd(imaginary, sine, hn::Mul(real, cosine)), d, phasor);
      hn::Store(hn::MulAdd(real, sine, hn::Mul(imaginary, cosine)), d, phasor + lanes);
    }
    HWY_ALIGN double terms[8];
    hn::Store(sums, d, terms);
    for (int k = 0; k < lanes; ++k) total += series.weight(first + k) * terms[k];
  }
  return total;
}

}  // namespace eegsweep::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace eegsweep::kernels {
namespace {

using Order = std::vector<std::uint32_t>;

/// The points by each coordinate. No pair may come in the same order in all three, or it would be
/// added three times: so the keys are integers that add up to exactly 0, and ties go both ways.
std::array<Order, 3> orders_of(const std::array<std::span<const float>, 3>& coordinates) {
  const std::uint32_t count = coordinates[0].size();
  float largest = 1;
  for (std::uint32_t i = 0; i < count; ++i) {
    largest = std::max({largest, std::abs(coordinates[0][i]), std::abs(coordinates[1][i])});
  }
  const auto key = [&, gain = 0x1p29 / largest](int axis, std::uint32_t i) {
    return static_cast<std::int64_t>(coordinates[axis][i] * gain);
  };
  const hwy::Sorter sorter;
  std::vector<std::int64_t> keys(count);
  std::array<Order, 3> orders;
  for (int axis = 0; axis < 3; ++axis) {
    const std::uint32_t flip = axis == 2 ? ~0U : 0U;
    for (std::uint32_t i = 0; i < count; ++i) {
      keys[i] = (axis == 2 ? -key(0, i) - key(1, i) : key(axis, i)) << 32 | (i ^ flip);
    }
    sorter(keys.data(), count, hwy::SortAscending());
    orders[axis].resize(count);
    for (std::uint32_t rank = 0; rank < count; ++rank) {
      orders[axis][rank] = static_cast<std::uint32_t>(keys[rank]) ^ flip;
    }
  }
  return orders;
}

}  // namespace

HWY_EXPORT(sum_over_concordant);

double sum_over_centred_triples(const std::array<std::span<const float>, 3>& coordinates,
                                const GaussianSeries& series) {
  const std::uint32_t count = coordinates[0].size();
  const std::array<Order, 3> orders = orders_of(coordinates);
  std::vector<float> values(count);
  std::vector<std::uint32_t> rank_of(count), ranks(count);
  double sum = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const Order& walked = orders[(axis + 1) % 3];
    const Order& ranked = orders[(axis + 2) % 3];
    for (std::uint32_t rank = 0; rank < count; ++rank) rank_of[ranked[rank]] = rank;
    for (std::uint32_t i = 0; i < count; ++i) {
      values[i] = coordinates[axis][walked[i]];
      ranks[i] = rank_of[walked[i]];
    }
    sum += HWY_DYNAMIC_DISPATCH(sum_over_concordant)(values, ranks, series);
  }
  return sum;
}

}  // namespace eegsweep::kernels
#endif
