#include "kernels/epochs/epoch_block.cuh"
#include "kernels/fft/fft.cuh"
#include "kernels/filter/mask.hpp"

namespace eegsweep::kernels {
namespace {

// Each kernel takes an epoch for each block.
__global__ void widen_epochs(Epochs epochs, double* wide) {
  const float* x = epochs.epoch(static_cast<int>(blockIdx.x));
  wide += std::int64_t{blockIdx.x} * epochs.length;
  for (int i = thread_in_block(); i < epochs.length; i += threads_in_block()) wide[i] = x[i];
}

__global__ void clear_bins(int bin_count, Mask mask, double2* bins) {
  bins += std::int64_t{blockIdx.x} * bin_count;
  for (int bin = thread_in_block(); bin < bin_count; bin += threads_in_block()) {
    if (bin < mask.first_bin || bin > mask.last_bin) bins[bin] = make_double2(0, 0);
  }
}

__global__ void finish_epochs(Epochs epochs, Mask mask, const double* wide, float* masked) {
  const Moments moments = epochs.moments[blockIdx.x];
  const std::int64_t row = std::int64_t{blockIdx.x} * epochs.length;
  for (int i = thread_in_block(); i < epochs.length; i += threads_in_block()) {
    masked[row + i] = mask.finish(wide[row + i], epochs.length, moments);
  }
}

}  // namespace

void MaskEpochs::on_cuda(CudaStream& stream, const Epochs& epochs, const Mask& mask,
                         float* masked) {
  const int bin_count = epochs.length / 2 + 1;
  const LaunchShape shape = {dim3(epochs.count), dim3(threads_for(epochs.length))};
  const Buffer<double> wide(stream, std::size_t{1} * epochs.count * epochs.length);
  const Buffer<double2> bins(stream, std::size_t{1} * epochs.count * bin_count);
  stream.launch(widen_epochs, shape, epochs, wide.data());
  fft::real_forward(stream, epochs.length, epochs.count, wide.data(), bins.data());
  stream.launch(clear_bins, shape, bin_count, mask, bins.data());
  fft::real_inverse(stream, epochs.length, epochs.count, bins.data(), wide.data());
  stream.launch(finish_epochs, shape, epochs, mask, wide.data(), masked);
}

}  // namespace eegsweep::kernels
