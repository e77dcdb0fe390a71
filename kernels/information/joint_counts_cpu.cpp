#include <algorithm>

#include "kernels/information/joint_counts.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/information/joint_counts_cpu.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace eegsweep::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Bytes are handled in pairs, as x86 cannot shift single ones.
constexpr hn::CappedTag<std::uint16_t, JointCounts::kBlockLags / 2> kPairs;
constexpr hn::Repartition<std::uint8_t, decltype(kPairs)> kBytes;
using Bits = hn::Vec<decltype(kPairs)>;

constexpr int kLevels = 4;
constexpr std::size_t kTimesPerRound = JointCounts::kRoundTimes;
static_assert(kTimesPerRound == 1 << kLevels);
constexpr std::size_t kTimesPerByte = 255 * kTimesPerRound;

/// Adds the vectors at 2^kLevel times to the binary `digits` below kLevel, and gives the carry.
template <int kLevel>
HWY_INLINE Bits add_vectors(const std::uint8_t* plane, const int* times, Bits* digits) {
  if constexpr (kLevel == 0) {
    return hn::BitCast(kPairs, hn::LoadU(kBytes, plane + *times));
  } else {
    const Bits a = add_vectors<kLevel - 1>(plane, times, digits);
    const Bits b = add_vectors<kLevel - 1>(plane, times + (1 << (kLevel - 1)), digits);
    const Bits either = hn::Xor(a, b);
    const Bits carry = hn::OrAnd(hn::And(a, b), either, digits[kLevel - 1]);
    digits[kLevel - 1] = hn::Xor(either, digits[kLevel - 1]);
    return carry;
  }
}

/// The lowest bit of each byte, which is then shifted out.
HWY_INLINE Bits take_bit(Bits& bits) {
  const Bits lowest = hn::And(bits, hn::Set(kPairs, 0x0101));
  bits = hn::ShiftRight<1>(bits);
  return lowest;
}

/// For each of a plane's bits and each lag of a vector, a count as rounds · kTimesPerRound + rest.
struct ByteCounts {
  std::uint8_t rounds[8][JointCounts::kBlockLags];
  std::uint8_t rest[8][JointCounts::kBlockLags];
};

void count_bits(const std::uint8_t* plane, std::span<const int> times, int lag,
                ByteCounts& counts) {
  Bits digits[kLevels];
  Bits rounds[8];
#pragma GCC unroll 8
  for (int bit = 0; bit < 8; ++bit) digits[bit % kLevels] = rounds[bit] = hn::Zero(kPairs);
  for (std::size_t at = 0; at < times.size(); at += kTimesPerRound) {
    Bits carry = add_vectors<kLevels>(plane + lag, &times[at], digits);
#pragma GCC unroll 8
    for (int bit = 0; bit < 8; ++bit) rounds[bit] = hn::Add(rounds[bit], take_bit(carry));
  }
#pragma GCC unroll 8
  for (int bit = 0; bit < 8; ++bit) {
    Bits rest = take_bit(digits[kLevels - 1]);
#pragma GCC unroll 4
    for (int level = kLevels - 2; level >= 0; --level) {
      rest = hn::Add(hn::Add(rest, rest), take_bit(digits[level]));
    }
    hn::StoreU(hn::BitCast(kBytes, rounds[bit]), kBytes, &counts.rounds[bit][lag]);
    hn::StoreU(hn::BitCast(kBytes, rest), kBytes, &counts.rest[bit][lag]);
  }
}

}  // namespace

/// Counts `cells` neighbouring cells of a row, at most eight, from one plane.
void count_cells(const std::uint8_t* plane, std::span<const int> times, int lag_count, int cells,
                 std::size_t group_size, std::int32_t* counts) {
  constexpr int kGroupLags = JointCounts::kGroupLags;
  const hn::CappedTag<std::int32_t, kGroupLags> ints;
  const hn::Rebind<std::uint8_t, decltype(ints)> narrow;
  const int byte_lanes = hn::Lanes(kBytes);
  const int int_lanes = hn::Lanes(ints);
  ByteCounts bytes;
  for (std::size_t first = 0; first == 0 || first < times.size(); first += kTimesPerByte) {
    const auto some = times.subspan(first, std::min(kTimesPerByte, times.size() - first));
    for (int lag = 0; lag < lag_count; lag += byte_lanes) count_bits(plane, some, lag, bytes);
    for (int lag = 0; lag < lag_count; lag += int_lanes) {
      std::int32_t* cell = counts + lag / kGroupLags * group_size + lag % kGroupLags;
      for (int bit = 0; bit < cells; ++bit, cell += kGroupLags) {
        const auto rounds = hn::PromoteTo(ints, hn::LoadU(narrow, &bytes.rounds[bit][lag]));
        const auto rest = hn::PromoteTo(ints, hn::LoadU(narrow, &bytes.rest[bit][lag]));
        const auto sum = hn::Add(hn::ShiftLeft<kLevels>(rounds), rest);
        hn::StoreU(first == 0 ? sum : hn::Add(sum, hn::LoadU(ints, cell)), ints, cell);
      }
    }
  }
}

}  // namespace eegsweep::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace eegsweep::kernels {

HWY_EXPORT(count_cells);

JointCounts::JointCounts(Device& cpu, int length, int bins)
    : length_(length),
      bins_(bins),
      plane_bytes_(2 * static_cast<std::size_t>(length) + kBlockLags),
      planes_(plane_bytes_ * ((bins + 7) / 8)),
      times_(length + bins * kRoundTimes),
      first_time_(bins + 1),
      counts_(cpu, place(kBlockLags)) {
  counts_.zero();
}

void JointCounts::load(std::span<const int> x, std::span<const int> y) {
  x_ = x;
  y_ = y;
  for (std::size_t plane = 0; plane < planes_.size(); plane += plane_bytes_) {
    std::fill_n(&planes_[plane], length_, 0);
  }
  std::vector<int> next(bins_);
  std::uint8_t* const planes = planes_.data();
  const std::size_t plane_bytes = plane_bytes_;
  for (std::size_t time = 0; time < x.size(); ++time) {
    const auto bin = static_cast<unsigned>(y[time]);
    planes[bin / 8 * plane_bytes + time] = 1U << bin % 8;
    ++next[x[time]];
  }
  for (int bin = 0; bin < bins_; ++bin) {
    first_time_[bin + 1] =
        first_time_[bin] + (next[bin] + kRoundTimes - 1) / kRoundTimes * kRoundTimes;
    next[bin] = first_time_[bin];
  }
  std::fill(times_.begin(), times_.end(), length_);
  for (int time = 0; time < std::ssize(x); ++time) times_[next[x[time]]++] = time;
}

void JointCounts::count_one(int lag) {
  std::int32_t* const counts = counts_.data();
  std::fill_n(counts, place(kGroupLags), 0);
  for (int time = 0; time + lag < length_; ++time) {
    ++counts[static_cast<std::size_t>(x_[time] * bins_ + y_[time + lag]) * kGroupLags];
  }
}

void JointCounts::count(int first_lag, int lag_count) {
  // Lags from 0 to a power of two leave one over, which is not worth a vector.
  if (lag_count == 1) return count_one(first_lag);
  const auto count_some = HWY_DYNAMIC_DISPATCH(count_cells);
  for (int column = 0; column < bins_; column += 8) {
    const std::uint8_t* plane = &planes_[column / 8 * plane_bytes_ + first_lag];
    for (int row = 0; row < bins_; ++row) {
      const std::span times(times_.data() + first_time_[row], times_.data() + first_time_[row + 1]);
      const std::size_t cell = row * bins_ + column;
      count_some(plane, times, lag_count, std::min(8, bins_ - column), place(kGroupLags),
                 counts_.data() + cell * kGroupLags);
    }
  }
}

}  // namespace eegsweep::kernels
#endif
