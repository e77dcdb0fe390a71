#include <utility>

#include "kernels/information/amplitude_bins.hpp"
#include "kernels/information/information_curves.hpp"
#include "kernels/information/joint_counts.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/information/mutual_information_cpu.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>
// Each target has its own copy of this.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace eegsweep::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr int kGroupLags = JointCounts::kGroupLags;
constexpr hn::CappedTag<double, kGroupLags> kLags;
constexpr int kLanes = hn::MaxLanes(kLags);
using Doubles = hn::Vec<decltype(kLags)>;

/// The information in the joint tables of a group of lags, a lag to a lane. Tables of logarithms
/// are read by plain loads: since the microcode against Downfall, a gather takes several times as
/// long.
class GroupInformation {
 public:
  GroupInformation(int length, int bins)
      : bins_(bins),
        logs_(length + 1),
        terms_(length + 1),
        marginals_((2 * bins_ + 1) * kGroupLags),
        cells_(bins_ * bins_),
        weights_(cells_.size() * kLanes),
        pointwise_(weights_.size()) {
    for (int count = 1; count <= length; ++count) {
      logs_[count] = std::log(count);
      terms_[count] = count * logs_[count];
    }
  }

  /// Writes `lag_count` points of every curve, from `values` on.
  void find(const std::int32_t* tables, int lag_count, const InformationCurves& curves,
            double* values) {
    sum_marginals(tables);
    for (int lag = 0; lag < lag_count; lag += kLanes) {
      double totals[kLanes], sums[kLanes], largest[kLanes] = {};
      hn::StoreU(counts_at(marginal(2 * bins_) + lag), kLags, totals);
      bool has_pointwise = false;
      for (std::size_t curve = 0; curve < curves.orders.size(); ++curve) {
        const double order = curves.orders[curve];
        if (!is_shannon(order) && !std::exchange(has_pointwise, true)) {
          hn::StoreU(find_pointwise(tables, lag), kLags, largest);
        }
        if (is_shannon(order)) {
          shannon_sums(tables, lag, sums);
        } else {
          hn::StoreU(renyi_sum(order, largest), kLags, sums);
        }
        for (int i = 0; i < std::min(kLanes, lag_count - lag); ++i) {
          values[curve * curves.points + lag + i] =
              information_from_mean(sums[i] / totals[i], order, largest[i]);
        }
      }
    }
  }

 private:
  struct Cell {
    std::uint16_t index;
    std::uint8_t row;
    std::uint8_t column;
  };

  /// The rows' sums, then the columns', then the total.
  std::int32_t* marginal(std::size_t index) { return &marginals_[index * kGroupLags]; }

  static HWY_INLINE Doubles counts_at(const std::int32_t* counts) {
    return hn::PromoteTo(kLags, hn::LoadU(hn::Rebind<std::int32_t, decltype(kLags)>(), counts));
  }
  HWY_INLINE void copy_logs(const std::int32_t* counts, double* logs) const {
#pragma GCC unroll 16
    for (int i = 0; i < kLanes; ++i) logs[i] = logs_[counts[i]];
  }

  /// Also lists the cells that are not empty at every lag.
  void sum_marginals(const std::int32_t* tables) {
    const hn::CappedTag<std::int32_t, kGroupLags> d;
    const auto add = [&](auto counts, std::int32_t* to)
                         HWY_ATTR { hn::StoreU(hn::Add(counts, hn::LoadU(d, to)), d, to); };
    std::fill(marginals_.begin(), marginals_.end(), 0);
    const std::size_t bins = bins_;
    std::int32_t* const columns = marginal(bins);
    Cell* cell = cells_.data();
    for (std::size_t row = 0; row < bins; ++row) {
      hn::Vec<decltype(d)> sums[kGroupLags / hn::MaxLanes(d)];
      for (auto& sum : sums) sum = hn::Zero(d);
      for (std::size_t column = 0; column < bins; ++column, tables += kGroupLags) {
        auto any = hn::Zero(d);
#pragma GCC unroll 4
        for (std::size_t part = 0; part < std::size(sums); ++part) {
          const auto counts = hn::LoadU(d, tables + part * hn::Lanes(d));
          sums[part] = hn::Add(sums[part], counts);
          add(counts, columns + column * kGroupLags + part * hn::Lanes(d));
          any = hn::Or(any, counts);
        }
        *cell = {static_cast<std::uint16_t>(row * bins + column), static_cast<std::uint8_t>(row),
                 static_cast<std::uint8_t>(column)};
        cell += hn::AllTrue(d, hn::Eq(any, hn::Zero(d))) ? 0 : 1;
      }
#pragma GCC unroll 4
      for (std::size_t part = 0; part < std::size(sums); ++part) {
        add(sums[part], marginal(row) + part * hn::Lanes(d));
        add(sums[part], marginal(2 * bins) + part * hn::Lanes(d));
      }
    }
    used_ = std::span(cells_.data(), cell);
  }

  /// Σ n·w needs no w: it is Σ n ln n over the cells and the total, less that over the marginals.
  void shannon_sums(const std::int32_t* tables, int lag, double* found) {
    const double* terms = terms_.data();
    double sums[kLanes] = {};
    const auto add = [&](const std::int32_t* counts, double sign) {
#pragma GCC unroll 16
      for (int i = 0; i < kLanes; ++i) sums[i] += sign * terms[counts[lag + i]];
    };
    add(marginal(2 * bins_), 1);
    for (std::size_t i = 0; i < 2 * bins_; ++i) add(marginal(i), -1);
    for (const Cell cell : used_) add(tables + std::size_t{cell.index} * kGroupLags, 1);
    std::copy_n(sums, kLanes, found);
  }

  /// Keeps n and w of each cell for every order, and gives the largest w.
  Doubles find_pointwise(const std::int32_t* tables, int lag) {
    double marginal_logs[2 * MutualInformation::kMostBins + 1][kLanes];
    for (std::size_t i = 0; i <= 2 * bins_; ++i) copy_logs(marginal(i) + lag, marginal_logs[i]);
    const auto logs = [&](std::size_t i) HWY_ATTR { return hn::LoadU(kLags, marginal_logs[i]); };
    const auto counts = [&](Cell cell) {
      return tables + std::size_t{cell.index} * kGroupLags + lag;
    };
    for (std::size_t i = 0; i < used_.size(); ++i)
      copy_logs(counts(used_[i]), &pointwise_[i * kLanes]);

    Doubles largest = hn::Zero(kLags);
    std::size_t at = 0;
    for (const Cell cell : used_) {
      const Doubles weight = counts_at(counts(cell));
      const Doubles apart =
          hn::Add(hn::Sub(logs(cell.row), logs(2 * bins_)), logs(bins_ + cell.column));
      const Doubles w = hn::IfThenZeroElse(hn::Eq(weight, hn::Zero(kLags)),
                                           hn::Sub(hn::LoadU(kLags, &pointwise_[at]), apart));
      largest = hn::Max(largest, w);
      hn::StoreU(weight, kLags, &weights_[at]);
      hn::StoreU(w, kLags, &pointwise_[at]);
      at += kLanes;
    }
    return largest;
  }

  Doubles renyi_sum(double order, const double* largest) const {
    double shifts[kLanes];
    for (int i = 0; i < kLanes; ++i) shifts[i] = information_shift(order, largest[i]);
    const Doubles shift = hn::LoadU(kLags, shifts);
    Doubles sum = hn::Zero(kLags);
    for (std::size_t at = 0; at < used_.size() * kLanes; at += kLanes) {
      const Doubles w = hn::Sub(hn::LoadU(kLags, &pointwise_[at]), shift);
      sum = hn::MulAdd(hn::LoadU(kLags, &weights_[at]),
                       hn::Exp(kLags, hn::Mul(w, hn::Set(kLags, order - 1))), sum);
    }
    return sum;
  }

  std::size_t bins_;
  std::vector<double> logs_;   ///< Of each count, and 0 for 0.
  std::vector<double> terms_;  ///< n ln n of each count n.
  std::vector<std::int32_t> marginals_;
  std::vector<Cell> cells_;
  std::span<const Cell> used_;
  std::vector<double> weights_;
  std::vector<double> pointwise_;
};

void fill_curves(JointCounts& joint, GroupInformation& information, const InformationCurves& curves,
                 double* values) {
  for (int first = 0; first < curves.points; first += JointCounts::kBlockLags) {
    const int count = std::min(JointCounts::kBlockLags, curves.points - first);
    joint.count(first, count);
    for (int offset = 0; offset < count; offset += kGroupLags) {
      information.find(joint.table(offset), std::min(kGroupLags, count - offset), curves,
                       values + first + offset);
    }
  }
}

}  // namespace

void find_information(Device& device, const Epochs& epochs, MutualInformation::Setup setup,
                      const InformationCurves& curves, MutualInformation::Answer* answers) {
  JointCounts joint(device, epochs.length, setup.bins);
  GroupInformation information(epochs.length, setup.bins);
  std::vector<int> x(epochs.length);
  std::vector<int> y(setup.cross ? epochs.length : 0);
  std::vector<double> values(curves.value_count());
  for (int epoch = 0; epoch < epochs.count; ++epoch) {
    AmplitudeBins(epochs.moments[epoch], setup.bins).of_each(epochs.epoch(epoch), x);
    if (setup.cross) {
      AmplitudeBins(epochs.partner_moments[epoch], setup.bins).of_each(epochs.partner(epoch), y);
    }
    joint.load(x, setup.cross ? y : x);
    fill_curves(joint, information, curves, values.data());
    for (const CurveStretch& stretch : curves.stretches) {
      *answers++ = stretch.answer(values.data(), curves.points);
    }
  }
}

}  // namespace eegsweep::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace eegsweep::kernels {

HWY_EXPORT(find_information);

void MutualInformation::on_cpu(Device& device, const Epochs& epochs, Setup setup,
                               std::span<const Query> queries, Answer* answers) {
  HWY_DYNAMIC_DISPATCH(find_information)(device, epochs, setup, InformationCurves(queries),
                                         answers);
}

}  // namespace eegsweep::kernels
#endif
