#include "kernels/pairwise/centred_triples.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "tests/support/devices.hpp"

namespace eegsweep::testing {
namespace {

using Triples = std::array<std::vector<float>, 3>;

/// Whole multiples of `step`, up to `levels` of them either way, less each triple's mean.
Triples draw_triples(std::mt19937& generator, int count, int levels, double step) {
  std::uniform_int_distribution<int> level(-levels, levels);
  Triples triples;
  for (int i = 0; i < count; ++i) {
    const std::array drawn = {level(generator), level(generator), level(generator)};
    const double mean = (drawn[0] + drawn[1] + drawn[2]) / 3.0;
    for (int k = 0; k < 3; ++k) triples[k].push_back(static_cast<float>((drawn[k] - mean) * step));
  }
  return triples;
}

double sum_pair_by_pair(const Triples& triples) {
  double sum = 0;
  for (std::size_t i = 0; i < triples[0].size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      double distance = 0;
      for (const auto& x : triples) distance = std::max(distance, std::abs(double{x[i]} - x[j]));
      sum += std::exp2(-distance * distance);
    }
  }
  return sum;
}

TEST(CentredTriples, AddEveryPairOnceWhateverTheTies) {
  std::mt19937 generator(1);
  for (const int count : {1, 2, 3, 7, 8, 9, 63, 64, 65, 200}) {
    for (const int levels : {0, 1, 3, 100'000}) {
      for (const double reach : {1e-9, 1.0, 6.0}) {
        const Triples triples = draw_triples(generator, count, levels, reach / std::max(levels, 1));
        const kernels::GaussianSeries series(3 * reach / kernels::kBinaryGain);
        const double expected = sum_pair_by_pair(triples);
        on_each_device([&](kernels::Device&) {
          EXPECT_NEAR(
              kernels::sum_over_centred_triples({triples[0], triples[1], triples[2]}, series),
              expected, 1e-7 * expected + 1e-11 * count * count)
              << count << " triples of " << levels << " levels up to " << reach;
        });
      }
    }
  }
}

}  // namespace
}  // namespace eegsweep::testing
