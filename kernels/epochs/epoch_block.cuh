#pragma once

#include <cstdint>

#include "kernels/device/warp.cuh"

namespace eegsweep::kernels {

// For kernels in which a one-dimensional block of up to kEpochThreads works on one epoch.

inline constexpr int kEpochThreads = 256;
inline constexpr int kEpochWarps = kEpochThreads / kWarpSize;

/// A thread for each of `items`, in whole warps, up to kEpochThreads.
constexpr int threads_for(int items) {
  return items < kEpochThreads ? kWarpSize * groups_of(kWarpSize, items > 0 ? items : 1)
                               : kEpochThreads;
}

inline __device__ int threads_in_block() { return static_cast<int>(blockDim.x); }
inline __device__ int thread_in_block() { return static_cast<int>(threadIdx.x); }
inline __device__ int warp_in_block() { return thread_in_block() / kWarpSize; }
inline __device__ int lane_in_warp() { return thread_in_block() % kWarpSize; }

/// How many floats lie before `x` in its 32-byte sector, the unit in which a GPU fetches memory.
inline __device__ int place_in_sector(const float* x) {
  return static_cast<int>(reinterpret_cast<std::uintptr_t>(x) / sizeof(float) % 8);
}

/// Calls `visit(at)` for `rank`'s share of x[0] to x[length − 1]. The `threads` start from the
/// sector that holds x[0], so that a warp's loads use all that they fetch.
template <class Visit>
__device__ void for_each_aligned(const float* x, int length, int rank, int threads, Visit visit) {
  for (int at = rank - place_in_sector(x); at < length; at += threads) {
    if (at >= 0) visit(at);
  }
}

/// The shared memory that stage_epoch needs: none for an epoch too long to be worth the occupancy.
constexpr __host__ __device__ std::size_t staged_bytes(int length) {
  return length <= 8192 ? length * sizeof(float) : 0;
}

/// The samples, for reading many times: a copy in `shared` if they fit, else `x` itself.
/// The whole block calls it, and it ends with a barrier.
inline __device__ const float* stage_epoch(const float* x, int length, float* shared) {
  const bool fits = staged_bytes(length) > 0;
  if (fits) {
    for_each_aligned(x, length, thread_in_block(), threads_in_block(),
                     [&](int at) { shared[at] = x[at]; });
  }
  __syncthreads();
  return fits ? shared : x;
}

/// Combines one value from each thread, in a fixed order. Every thread gets the result.
template <class T, class Combine>
__device__ T epoch_block_reduce(T value, Combine combine) {
  __shared__ T of_warp[kEpochWarps];
  value = warp_reduce(value, combine);
  if (threads_in_block() == kWarpSize) {
    __syncwarp();
    return value;
  }
  if (lane_in_warp() == 0) of_warp[warp_in_block()] = value;
  __syncthreads();
  value = of_warp[0];
  for (int warp = 1; warp < threads_in_block() / kWarpSize; ++warp)
    value = combine(value, of_warp[warp]);
  __syncthreads();
  return value;
}

template <class T>
__device__ T epoch_block_sum(T value) {
  return epoch_block_reduce(value, [](T a, T b) { return a + b; });
}

}  // namespace eegsweep::kernels
