#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/device/device.hpp"

namespace eegsweep::kernels {

/// The joint tables of x(t) and y(t + τ) on the CPU, for a block of neighbouring lags at a time.
///
/// Nothing is incremented. Each y is one set bit, so a vector loaded at t holds it for every lag of
/// the block, and a table's row is the sum of such vectors over the times in one bin of x.
/// Carry-save adders make that sum at a few instructions for each vector.
class JointCounts {
 public:
  /// The tables of neighbouring lags are interleaved in groups of so many.
  static constexpr int kGroupLags = 16;
  static constexpr int kBlockLags = 64;
  /// The adders take so many times in a round.
  static constexpr int kRoundTimes = 16;

  JointCounts(Device& cpu, int length, int bins);

  /// Takes the bins of an epoch's samples, which must last until it has been counted.
  void load(std::span<const int> x, std::span<const int> y);

  /// Counts at most kBlockLags lags from `first_lag`. All are below the length.
  void count(int first_lag, int lag_count);

  /// The table of lag `first_lag + offset`: cell (a, b) is at [(a · bins + b) · kGroupLags].
  const std::int32_t* table(int offset) const { return counts_.data() + place(offset); }

 private:
  void count_one(int lag);
  std::size_t place(int offset) const {
    return static_cast<std::size_t>(offset / kGroupLags) * bins_ * bins_ * kGroupLags +
           offset % kGroupLags;
  }

  int length_;
  int bins_;
  std::span<const int> x_;
  std::span<const int> y_;
  std::size_t plane_bytes_;
  /// A plane for each eight bins of y and in it a byte for each time, then zeros.
  std::vector<std::uint8_t> planes_;
  /// The times in each bin of x, filled up to whole rounds with a time at which the planes are 0.
  std::vector<int> times_;
  std::vector<int> first_time_;  ///< Where each bin starts in times_, and where the last ends.
  Buffer<std::int32_t> counts_;
};

}  // namespace eegsweep::kernels
