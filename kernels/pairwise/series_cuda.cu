#include "kernels/epochs/epoch_block.cuh"
#include "kernels/pairwise/series.hpp"

namespace eegsweep::kernels {
namespace {

/// One block for each epoch.
__global__ void make_series(Epochs epochs, Embedding embedding, bool partner, float* series) {
  const int epoch = static_cast<int>(blockIdx.x);
  const int length = epochs.length / embedding.scale;
  series += static_cast<std::size_t>(epoch) * length;
  for (int i = thread_in_block(); i < length; i += threads_in_block()) {
    series[i] = series_sample(epochs, embedding, partner, epoch, i);
  }
}

}  // namespace

void MakeSeries::on_cuda(CudaStream& stream, const Epochs& epochs, const Embedding& embedding,
                         bool partner, float* series) {
  stream.launch(make_series,
                {.blocks = dim3(epochs.count), .threads = dim3(threads_for(epochs.length))}, epochs,
                embedding, partner, series);
}

}  // namespace eegsweep::kernels
