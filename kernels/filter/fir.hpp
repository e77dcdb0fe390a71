#pragma once

#include <cstdint>
#include <span>

#include "kernels/device/device.hpp"
#include "kernels/filter/mirror.hpp"

namespace eegsweep::kernels {

/// Zero-phase FIR filtering by overlap-save, in float64, rounded once to float32.
///
/// It comes in two halves, so that one forward transform serves every band. A block of
/// `fft_length` samples gives `fir_hop` outputs, and takes taps that reach up to `fir_reach`
/// samples to either side. An output depends on its own block alone.

constexpr int fir_reach(int fft_length) { return fft_length / 8; }
constexpr int fir_hop(int fft_length) { return fft_length - 2 * fir_reach(fft_length); }

/// Outputs below this share of their block's largest input are the transforms' rounding noise, and
/// become 0. A flat stretch then filters to ties, rather than to a pattern of each back end's own.
inline constexpr double kFirNoiseFloor = 0x1p-40;

/// One block of a continuous stretch, by indices into the samples.
struct FirBlock {
  std::int64_t stretch_begin;
  std::int64_t stretch_end;
  std::int64_t first;  ///< Where its outputs begin. Those outside the stretch are dropped.
  std::int64_t shift;  ///< Sample i's output goes to i + shift.

  /// The stretch is mirrored about its end samples, as far as any filter reaches.
  EEGSWEEP_HOST_DEVICE float sample(const float* samples, std::int64_t at, int reach) const {
    if (at >= stretch_begin && at < stretch_end) return samples[at];
    if (at < stretch_begin - reach || at >= stretch_end + reach) return 0;
    return samples[stretch_begin + mirrored_index(at - stretch_begin, stretch_end - stretch_begin)];
  }
};

/// Blocks and their transforms, in a device's memory.
struct FirBlocks {
  const FirBlock* blocks;
  int count;
  int fft_length;
  double* spectra;  ///< `fft_length / 2 + 1` complex bins for each block.
  float* peaks;     ///< Each block's largest magnitude.

  EEGSWEEP_HOST_DEVICE int bin_count() const { return fft_length / 2 + 1; }
};

/// Fills the blocks' spectra and peaks.
struct TransformBlocks {
  static void on_cpu(Device& device, const float* samples, const FirBlocks& blocks);
  static void on_cuda(CudaStream& stream, const float* samples, const FirBlocks& blocks);
};

/// Filters the blocks. `gains` has the filter's real gain at each bin, divided by `fft_length`.
struct FilterBlocks {
  static void on_cpu(Device& device, const FirBlocks& blocks, std::span<const double> gains,
                     float* filtered);
  static void on_cuda(CudaStream& stream, const FirBlocks& blocks, std::span<const double> gains,
                      float* filtered);
};

/// A signal that is transformed once and filtered many times.
class TransformedSignal {
 public:
  TransformedSignal(Device& device, const float* samples, std::span<const FirBlock> blocks,
                    int fft_length)
      : device_(device),
        blocks_(device, blocks),
        spectra_(device, blocks.size() * (fft_length + 2)),
        peaks_(device, blocks.size()),
        view_{blocks_.data(), static_cast<int>(blocks.size()), fft_length, spectra_.data(),
              peaks_.data()} {
    run<TransformBlocks>(device, samples, view_);
  }

  void filter(std::span<const double> gains, float* filtered) const {
    run<FilterBlocks>(device_, view_, gains, filtered);
  }

 private:
  Device& device_;
  Buffer<FirBlock> blocks_;
  Buffer<double> spectra_;
  Buffer<float> peaks_;
  FirBlocks view_;
};

}  // namespace eegsweep::kernels
