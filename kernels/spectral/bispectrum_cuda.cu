#include "kernels/epochs/epoch_block.cuh"
#include "kernels/epochs/epoch_slices.hpp"
#include "kernels/spectral/bispectrum.hpp"
#include "kernels/spectral/segments.cuh"

namespace eegsweep::kernels {
namespace {

constexpr int kMostSharedBins = 4096;

/// An epoch's bins, at [segment · stride + bin].
struct SegmentSpectra {
  const float2* values;
  int count;
  int stride;
};

/// Every region's pairs of bins back to back, so that no lane idles on a triangle's short rows.
struct PairLists {
  const int2* pairs;
  const int* starts;  ///< Of each region, and the end of the last.
  int region_count;
};

__device__ float squared(float2 z) { return z.x * z.x + z.y * z.y; }

/// The bispectrum and the bicoherence of one pair of bins.
__device__ float2 pair_terms(const SegmentSpectra& spectra, int2 pair) {
  float2 sum = {0, 0};
  float3 power = {0, 0, 0};
  const float2* row = spectra.values;
  for (int segment = 0; segment < spectra.count; ++segment, row += spectra.stride) {
    const float2 a = row[pair.x], b = row[pair.y], c = row[pair.x + pair.y];
    const float2 product = {a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x};
    sum.x += product.x * c.x + product.y * c.y;
    sum.y += product.y * c.x - product.x * c.y;
    power = {power.x + squared(a), power.y + squared(b), power.z + squared(c)};
  }
  const float share = 1.0F / spectra.count;
  const float magnitude = sqrtf(squared(sum)) * share;
  if (fminf(power.x, fminf(power.y, power.z)) * share < kNoPower) return {magnitude, 0};
  return {magnitude,
          magnitude * rsqrtf(power.x * share) * rsqrtf(power.y * share) * rsqrtf(power.z * share)};
}

/// A block for each epoch, and a thread for each pair in turn. The first `staged_bins` of each
/// segment, if any, are copied to shared memory.
__global__ void sum_bispectra(SegmentSpectra spectra, int staged_bins, PairLists lists,
                              Bispectrum::Answer* answers) {
  extern __shared__ float2 staged_spectra[];
  const std::size_t epoch = blockIdx.x;
  spectra.values += epoch * spectra.count * spectra.stride;
  if (staged_bins > 0) {
    for (int i = thread_in_block(); i < spectra.count * staged_bins; i += threads_in_block()) {
      staged_spectra[i] = spectra.values[i / staged_bins * spectra.stride + i % staged_bins];
    }
    __syncthreads();
    spectra = {staged_spectra, spectra.count, staged_bins};
  }

  for (int region = 0; region < lists.region_count; ++region) {
    Bispectrum::Answer sums = {0, 0};
    const int end = lists.starts[region + 1];
    for (int i = lists.starts[region] + thread_in_block(); i < end; i += threads_in_block()) {
      const float2 terms = pair_terms(spectra, lists.pairs[i]);
      sums.magnitude += terms.x;
      sums.coherence += terms.y;
    }
    sums = {epoch_block_sum(sums.magnitude), epoch_block_sum(sums.coherence)};
    if (thread_in_block() == 0) answers[epoch * lists.region_count + region] = sums;
  }
}

}  // namespace

void Bispectrum::on_cuda(CudaStream& stream, const Epochs& epochs, Setup segments,
                         std::span<const Query> regions, Answer* answers) {
  std::vector<int2> pairs;
  std::vector<int> starts = {0};
  for (const BinPairs& region : regions) {
    for (int b = region.lower.first; b <= region.lower.last; ++b) {
      const BinRange partners = region.partners_of(b);
      for (int a = partners.first; a <= partners.last; ++a) pairs.push_back({a, b});
    }
    starts.push_back(static_cast<int>(pairs.size()));
  }
  const Buffer<int2> uploaded_pairs(stream, std::span<const int2>(pairs));
  const Buffer<int> uploaded_starts(stream, std::span<const int>(starts));
  const PairLists lists = {uploaded_pairs.data(), uploaded_starts.data(),
                           static_cast<int>(regions.size())};

  const int count = segments.count_in(epochs.length);
  const int staged_bins =
      bins_reached(regions) <= kMostSharedBins / count ? bins_reached(regions) : 0;
  const std::size_t scratch_bytes = transform_bytes(segments, epochs.length);
  for_each_epoch_slice(stream, epochs, scratch_bytes, [&](const Epochs& slice, std::size_t first) {
    const Buffer<float2> spectra = transform_segments(stream, slice, segments);
    stream.launch(
        sum_bispectra,
        {dim3(slice.count), dim3(threads_for(epochs.length)), sizeof(float2) * staged_bins * count},
        SegmentSpectra{spectra.data(), count, segments.bins()}, staged_bins, lists,
        answers + first * regions.size());
  });
}

}  // namespace eegsweep::kernels
