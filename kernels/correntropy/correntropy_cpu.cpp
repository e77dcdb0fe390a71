#include <algorithm>

#include "kernels/correntropy/curves.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/correntropy/correntropy_cpu.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

#include "kernels/pairwise/half_power-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace eegsweep::kernels::HWY_NAMESPACE {
namespace {

constexpr int kMostLanes = 8;
constexpr int kVectorsAtOnce = 6;
constexpr int kOverrun = kVectorsAtOnce * kMostLanes;
using Doubles = hn::CappedTag<double, kMostLanes>;

/// The samples in KernelUnits times kBinaryGain, and then `far`, where G with anything else is 0.
std::vector<double> scaled(const float* samples, int length, const KernelUnits& units, double far) {
  std::vector<double> values(length + kOverrun, far);
  for (int i = 0; i < length; ++i) values[i] = units(samples[i]) * kBinaryGain;
  return values;
}

/// The mean of 1 − G(x[t] − y[t]). One of the two must end at `count`.
double mean_loss(const double* x, const double* y, int count) {
  const Doubles d;
  const int lanes = hn::Lanes(d);
  const auto farthest = hn::Set(d, std::sqrt(kVanishingPower<double>));
  hn::Vec<Doubles> sums[kVectorsAtOnce], distances[kVectorsAtOnce];
#pragma GCC unroll 8
  for (auto& sum : sums) sum = hn::Zero(d);
  for (int at = 0; at < count;) {
#pragma GCC unroll 8
    for (auto& distance : distances) {
      distance = hn::Min(hn::Abs(hn::Sub(hn::LoadU(d, x + at), hn::LoadU(d, y + at))), farthest);
      at += lanes;
    }
    add_half_powers(d, sums, distances, distances);
  }
  auto total = hn::Zero(d);
#pragma GCC unroll 8
  for (const auto& sum : sums) total = hn::Add(total, sum);
  return 1 - hn::GetLane(hn::SumOfLanes(d, total)) / count;
}

}  // namespace

/// Writes the requested `losses`, whose negative lags lie before it.
CentredCurve find_curve(const Epochs& epochs, int epoch, bool cross, const CurveRequest& request,
                        double* losses) {
  const int length = epochs.length;
  const Moments& x_moments = epochs.moments[epoch];
  const Moments& y_moments = cross ? epochs.partner_moments[epoch] : x_moments;
  const std::vector<double> x =
      scaled(epochs.epoch(epoch), length, KernelUnits(x_moments, request.sigma), -1e18);
  const std::vector<double> y = scaled(cross ? epochs.partner(epoch) : epochs.epoch(epoch), length,
                                       KernelUnits(y_moments, request.sigma), 1e18);
  for (int lag = request.first_lag; lag <= request.last_lag; ++lag) {
    losses[lag] = mean_loss(&x[std::max(-lag, 0)], &y[std::max(lag, 0)], length - std::abs(lag));
  }

  const GaussianSeries series = series_between(x_moments, y_moments, request.sigma);
  return {losses, 1 - series.mean_over_pairs(x.data(), (cross ? y : x).data(), length)};
}

}  // namespace eegsweep::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace eegsweep::kernels {

HWY_EXPORT(find_curve);

void Correntropy::on_cpu(Device& /*device*/, const Epochs& epochs, const Setup& setup,
                         std::span<const Query> queries, Answer* answers) {
  const CurvePlan plan(setup, queries);
  std::vector<double> losses(2 * plan.reach + 1);
  for (int epoch = 0; epoch < epochs.count; ++epoch, answers += queries.size()) {
    for (std::size_t index = 0; index < plan.curves.size(); ++index) {
      const CentredCurve curve = HWY_DYNAMIC_DISPATCH(find_curve)(
          epochs, epoch, setup.cross, plan.curves[index], &losses[plan.reach]);
      for (std::size_t i = 0; i < queries.size(); ++i) {
        if (plan.curve_of_query[i] != static_cast<int>(index)) continue;
        DensitySums sums;
        for (int bin = queries[i].bins.first; bin <= queries[i].bins.last; ++bin) {
          sums.add(bin, curve.density(bin, queries[i].lags, setup.cross));
        }
        answers[i] = sums.answer(summarise_lags(curve, queries[i].lags));
      }
    }
  }
}

}  // namespace eegsweep::kernels
#endif
