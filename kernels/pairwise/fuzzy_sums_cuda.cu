#include "kernels/device/warp.cuh"
#include "kernels/pairwise/fuzzy_sums.hpp"

namespace eegsweep::kernels {
namespace {

constexpr int kFuzzyTile = 128;
constexpr int kFuzzyWarps = kFuzzyTile / kWarpSize;

struct CentredTemplates {
  /// At [k * pitch() + template], and then kFarCoordinate.
  __device__ float* of(int epoch) const {
    return coordinates + static_cast<std::size_t>(epoch) * dimensions * pitch();
  }
  __host__ __device__ int pitch() const { return tiles * kFuzzyTile; }

  float* coordinates;
  int dimensions;
  int count;
  int tiles;
};

/// One block for each tile of each epoch.
__global__ void centre_templates(Epochs series, const Moments* source_moments,
                                 FuzzySums::Query query, int delay, double gain_per_sd,
                                 CentredTemplates templates) {
  const int epoch = static_cast<int>(blockIdx.x / templates.tiles);
  const int index = static_cast<int>(blockIdx.x % templates.tiles * kFuzzyTile + threadIdx.x);
  float* coordinates = templates.of(epoch) + index;
  if (index < templates.count) {
    const double sd = source_moments[epoch].sd;
    centre_template(series.epoch(epoch) + index, query, delay, sd > 0 ? gain_per_sd / sd : 0,
                    coordinates, templates.pitch());
  } else {
    for (int k = 0; k < templates.dimensions; ++k)
      coordinates[k * templates.pitch()] = kFarCoordinate;
  }
}

/// One instruction, within 2 ulp. exp2f would spend three more on results below 2⁻¹²⁶.
__device__ float half_to_the(float exponent) {
  float power = 0;
  asm("ex2.approx.ftz.f32 %0, %1;" : "=f"(power) : "f"(-exponent));
  return power;
}

/// One block for each tile of rows of each epoch: a thread keeps its template in registers, and the
/// tiles of columns from the diagonal on pass through shared memory. Each warp leaves one sum.
/// Up to three dimensions kMost is their number; above, it is a limit.
template <int kMost, bool kSquared>
__global__ void __launch_bounds__(kFuzzyTile)
    sum_memberships(CentredTemplates templates, float n, double* warp_sums) {
  __shared__ alignas(16) float columns[kMost][kFuzzyTile];
  const int dimensions = kMost <= 3 ? kMost : templates.dimensions;
  const int thread = static_cast<int>(threadIdx.x);
  const int own_tile = static_cast<int>(blockIdx.x % templates.tiles);
  const float* mine = templates.of(static_cast<int>(blockIdx.x / templates.tiles)) + thread;
  float own[kMost];
#pragma unroll
  for (int k = 0; k < kMost; ++k) {
    own[k] = k < dimensions ? mine[k * templates.pitch() + own_tile * kFuzzyTile] : 0;
  }
  const auto membership = [&](int column) {
    float distance = fabsf(own[0] - columns[0][column]);
#pragma unroll
    for (int k = 1; k < kMost; ++k) {
      if (k < dimensions) distance = fmaxf(distance, fabsf(own[k] - columns[k][column]));
    }
    return half_to_the(kSquared ? distance * distance : powf(distance, n));
  };

  double total = 0;
  for (int tile = own_tile; tile < templates.tiles; ++tile) {
    __syncthreads();
    for (int k = 0; k < dimensions; ++k) {
      columns[k][thread] = mine[k * templates.pitch() + tile * kFuzzyTile];
    }
    __syncthreads();
    float sum = 0;
    if (tile == own_tile) {
      const int end = min(kFuzzyTile, templates.count - tile * kFuzzyTile);
#pragma unroll 1
      for (int column = thread / kWarpSize * kWarpSize + 1; column < end; ++column) {
        const float term = membership(column);
        sum += column > thread ? term : 0;
      }
    } else {
#pragma unroll(kSquared&& kMost <= 3 ? 16 : 1)
      for (int column = 0; column < kFuzzyTile; ++column) sum += membership(column);
    }
    total += sum;
  }
  total = warp_sum(own_tile * kFuzzyTile + thread < templates.count ? total : 0);
  if (thread % kWarpSize == 0) {
    warp_sums[static_cast<std::size_t>(blockIdx.x) * kFuzzyWarps + thread / kWarpSize] = total;
  }
}

/// One warp for each epoch.
__global__ void add_warp_sums(const double* warp_sums, int count, double* answers,
                              int query_count) {
  const std::size_t epoch = blockIdx.x;
  double sum = 0;
  for (int i = static_cast<int>(threadIdx.x); i < count; i += kWarpSize) {
    sum += warp_sums[epoch * count + i];
  }
  sum = warp_sum(sum);
  if (threadIdx.x == 0) answers[epoch * query_count] = sum;
}

auto membership_kernel(const FuzzySums::Query& query) {
  if (query.n != 2) return sum_memberships<kLongestTemplate, false>;
  if (query.coordinates() == 1) return sum_memberships<1, true>;
  if (query.coordinates() == 3) return sum_memberships<3, true>;
  return query.coordinates() <= 6 ? sum_memberships<6, true>
                                  : sum_memberships<kLongestTemplate, true>;
}

}  // namespace

void FuzzySums::on_cuda(CudaStream& stream, const Epochs& epochs, const Setup& setup,
                        std::span<const Query> queries, Answer* answers) {
  const std::size_t bytes =
      sizeof(float) * (kLongestTemplate + 1) * (epochs.length / setup.scale + kFuzzyTile);
  for_each_series(stream, epochs, setup, bytes, [&](const Epochs& series, int first) {
    Answer* answer = answers + first * queries.size();
    for (const Query& query : queries) {
      const int count = setup.template_count(epochs.length, query.reach);
      const int tiles = groups_of(kFuzzyTile, count);
      const std::size_t blocks = static_cast<std::size_t>(series.count) * tiles;
      const Buffer<float> coordinates(stream, blocks * kFuzzyTile * query.coordinates());
      const Buffer<double> warp_sums(stream, blocks * kFuzzyWarps);
      const CentredTemplates templates = {coordinates.data(), query.coordinates(), count, tiles};
      const LaunchShape by_tiles = {.blocks = dim3(blocks), .threads = dim3(kFuzzyTile)};
      stream.launch(centre_templates, by_tiles, series, epochs.moments + first, query, setup.delay,
                    query.gain_per_sd(), templates);
      stream.launch(membership_kernel(query), by_tiles, templates, static_cast<float>(query.n),
                    warp_sums.data());
      stream.launch(add_warp_sums, {.blocks = dim3(series.count), .threads = dim3(kWarpSize)},
                    warp_sums.data(), tiles * kFuzzyWarps, answer++,
                    static_cast<int>(queries.size()));
    }
  });
}

}  // namespace eegsweep::kernels
