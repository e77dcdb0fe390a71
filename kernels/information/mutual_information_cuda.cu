#include "kernels/epochs/epoch_block.cuh"
#include "kernels/epochs/epoch_slices.hpp"
#include "kernels/information/amplitude_bins.hpp"
#include "kernels/information/information_curves.hpp"

namespace eegsweep::kernels {
namespace {

constexpr int kMostBins = MutualInformation::kMostBins;
constexpr std::size_t kMostSharedBinBytes = 24 * 1024;
constexpr std::size_t kMostSharedValues = 512;

/// What a block knows of one lag, besides the joint table. The marginals are x's, then y's.
struct LagTables {
  int marginals[2 * kMostBins];
  double marginal_logs[2 * kMostBins];  ///< x's are less the log of the number of pairs.
  double small_logs[kEpochThreads];

  __device__ double log_of(int count) const {
    return count < threads_in_block() ? small_logs[count] : log(static_cast<double>(count));
  }
};

struct CurveRequest {
  const double* orders;
  int order_count;
  int points;
  const CurveStretch* stretches;
  int stretch_count;

  /// The orders and their curves are used a value at a time, which suits shared memory if they fit.
  __host__ __device__ std::size_t shared_values() const {
    const std::size_t count = order_count * (points + std::size_t{1});
    return count <= kMostSharedValues ? count : 0;
  }
};

__device__ void bin_channel(const float* x, int length, AmplitudeBins rule, std::uint8_t* bins,
                            int* marginal) {
  for_each_aligned(x, length, thread_in_block(), threads_in_block(), [&](int at) {
    const int bin = rule.of(x[at]);
    bins[at] = bin;
    atomicAdd(&marginal[bin], 1);
  });
}

/// Writes one lag's point of every curve. The whole block calls it.
__device__ void reduce_table(const int* joint, int bins, int pairs, const LagTables& tables,
                             const CurveRequest& request, double* point) {
  const auto for_each_cell = [&](auto visit) {
    for (int cell = thread_in_block(); cell < bins * bins; cell += threads_in_block()) {
      const int count = joint[cell];
      const double margins =
          tables.marginal_logs[cell / bins] + tables.marginal_logs[bins + cell % bins];
      visit(count, count > 0 ? tables.log_of(count) - margins : 0);
    }
  };
  double largest = -1;
  for (int curve = 0; curve < request.order_count; ++curve, point += request.points) {
    const double order = request.orders[curve];
    if (order > 1 && largest < 0) {
      largest = 0;
      for_each_cell([&](int, double w) { largest = fmax(largest, w); });
      largest = epoch_block_reduce(largest, [](double a, double b) { return fmax(a, b); });
    }
    const double shift = information_shift(order, largest);
    double sum = 0;
    for_each_cell([&](int count, double w) {
      sum += count * (is_shannon(order) ? w : exp((order - 1) * (w - shift)));
    });
    sum = epoch_block_sum(sum);
    if (thread_in_block() == 0) *point = information_from_mean(sum / pairs, order, largest);
  }
}

/// A block for each epoch counts one lag after another in a table in shared memory. The samples'
/// bins lie beside it, or in `global_bins` if that is given.
__global__ void find_information(Epochs epochs, MutualInformation::Setup setup,
                                 CurveRequest request, std::uint8_t* global_bins,
                                 double* all_curves, MutualInformation::Answer* answers) {
  extern __shared__ double shared_values[];
  int* const joint = reinterpret_cast<int*>(shared_values + request.shared_values());
  __shared__ LagTables tables;
  const std::size_t epoch = blockIdx.x;
  const int thread = thread_in_block();
  const int length = epochs.length;
  const int bins = setup.bins;
  std::uint8_t* x = global_bins != nullptr ? global_bins + epoch * length * (setup.cross ? 2 : 1)
                                           : reinterpret_cast<std::uint8_t*>(joint + bins * bins);
  std::uint8_t* y = setup.cross ? x + length : x;
  double* curves = all_curves + epoch * request.order_count * request.points;
  if (request.shared_values() > 0) {
    if (thread < request.order_count) shared_values[thread] = request.orders[thread];
    request.orders = shared_values;
    curves = shared_values + request.order_count;
  }

  // Bin the samples. From then on a thread keeps each count of the marginals.
  if (thread < 2 * bins) tables.marginals[thread] = 0;
  tables.small_logs[thread] = log(static_cast<double>(max(thread, 1)));
  __syncthreads();
  bin_channel(epochs.epoch(blockIdx.x), length, {epochs.moments[epoch], bins}, x, tables.marginals);
  if (setup.cross) {
    bin_channel(epochs.partner(blockIdx.x), length, {epochs.partner_moments[epoch], bins}, y,
                tables.marginals + bins);
  }
  __syncthreads();
  int marginal = thread < 2 * bins ? tables.marginals[setup.cross ? thread : thread % bins] : 0;

  for (int lag = 0; lag < request.points; ++lag) {
    // Each lag loses one more sample from the end of x and one from the start of y.
    const int pairs = length - lag;
    if (thread < 2 * bins) {
      if (lag > 0) marginal -= thread == (thread < bins ? x[pairs] : bins + y[lag - 1]);
      tables.marginal_logs[thread] =
          tables.log_of(marginal) - (thread < bins ? tables.log_of(pairs) : 0);
    }
    for (int cell = thread; cell < bins * bins; cell += threads_in_block()) joint[cell] = 0;
    __syncthreads();
    for (int at = thread; at < pairs; at += threads_in_block()) {
      atomicAdd(&joint[x[at] * bins + y[at + lag]], 1);
    }
    __syncthreads();
    reduce_table(joint, bins, pairs, tables, request, curves + lag);
  }

  __syncthreads();
  for (int query = thread; query < request.stretch_count; query += threads_in_block()) {
    answers[epoch * request.stretch_count + query] =
        request.stretches[query].answer(curves, request.points);
  }
}

}  // namespace

void MutualInformation::on_cuda(CudaStream& stream, const Epochs& epochs, Setup setup,
                                std::span<const Query> queries, Answer* answers) {
  const InformationCurves curves(queries);
  const Buffer<double> orders(stream, std::span(curves.orders));
  const Buffer<CurveStretch> stretches(stream, std::span(curves.stretches));
  const CurveRequest request = {orders.data(), static_cast<int>(orders.size()), curves.points,
                                stretches.data(), static_cast<int>(stretches.size())};
  const std::size_t bin_bytes = static_cast<std::size_t>(epochs.length) * (setup.cross ? 2 : 1);
  const std::size_t global_bytes = bin_bytes > kMostSharedBinBytes ? bin_bytes : 0;
  const std::size_t shared_bytes = sizeof(double) * request.shared_values() +
                                   sizeof(int) * setup.bins * setup.bins + bin_bytes - global_bytes;

  const int threads = threads_for(
      std::max({epochs.length, 2 * setup.bins, setup.bins * setup.bins, request.order_count}));
  const std::size_t scratch_bytes = global_bytes + curves.value_count() * sizeof(double);
  for_each_epoch_slice(stream, epochs, scratch_bytes, [&](const Epochs& slice, std::size_t first) {
    const Buffer<std::uint8_t> bins(stream, global_bytes * slice.count);
    const Buffer<double> values(stream, curves.value_count() * slice.count);
    stream.launch(find_information, {dim3(slice.count), dim3(threads), shared_bytes}, slice, setup,
                  request, global_bytes > 0 ? bins.data() : nullptr, values.data(),
                  answers + first * queries.size());
  });
}

}  // namespace eegsweep::kernels
