#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

#include "kernels/device/split_mix.hpp"

namespace eegsweep::simulation {

/// Seeded random numbers (SplitMix64). The standard library's distributions are not used, as they
/// differ between its implementations. Draw once in an expression: C++ leaves the order open.
class Noise {
 public:
  explicit Noise(std::uint64_t seed) : state_(seed) {}

  /// An independent source.
  Noise split() { return Noise(bits()); }

  double uniform(double low = 0, double high = 1) {
    return low + (high - low) * static_cast<double>(bits() >> 11) * 0x1p-53;
  }
  /// Of mean 0 and variance 1, and cheap: a filter makes it Gaussian.
  double white() { return uniform(-std::numbers::sqrt3, std::numbers::sqrt3); }
  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(uniform(0, 2 * std::numbers::pi));
  }
  /// A factor around 1 whose logarithm has this SD.
  double factor(double spread) { return std::exp(spread * normal()); }
  /// The wait for the next event of a Poisson process.
  double wait(double mean) { return -mean * std::log(1 - uniform()); }

 private:
  std::uint64_t bits() { return kernels::split_mix(state_ += 0x9E3779B97F4A7C15); }

  std::uint64_t state_;
};

/// Noise of variance 1 with a peak in its spectrum: a second-order autoregression.
class Rhythm {
 public:
  Rhythm(double centre_hz, double bandwidth_hz, double rate_hz) {
    const double radius = std::exp(-std::numbers::pi * bandwidth_hz / rate_hz);
    a1_ = 2 * radius * std::cos(2 * std::numbers::pi * centre_hz / rate_hz);
    a2_ = -radius * radius;
    drive_ = std::sqrt((1 + a2_) * ((1 - a2_) * (1 - a2_) - a1_ * a1_) / (1 - a2_));
  }

  double next(Noise& noise) {
    const double value = a1_ * last_ + a2_ * before_last_ + drive_ * noise.white();
    before_last_ = last_;
    return last_ = value;
  }

 private:
  double a1_;
  double a2_;
  double drive_;
  double last_ = 0;
  double before_last_ = 0;
};

}  // namespace eegsweep::simulation
