// Kinds of memory and of call that eegsweep itself does not use.
#pragma once

#undef NDEBUG
#include <cassert>

#include "cases.cuh"

namespace runtime {

__global__ void add_row_numbers(int* rows, size_t pitch_bytes) {
  rows[blockIdx.x * pitch_bytes / sizeof(int) + threadIdx.x] += 100 * blockIdx.x;
}

inline void pitched() {
  int host[2][4] = {{1, 2, 3, -1}, {4, 5, 6, -1}};
  int* rows = nullptr;
  size_t pitch = 0;
  EXPECT(cudaMallocPitch(&rows, &pitch, 3 * sizeof(int), 2) == cudaSuccess);
  cudaMemcpy2D(rows, pitch, host, sizeof host[0], 3 * sizeof(int), 2, cudaMemcpyHostToDevice);
  cudaMemset2D(rows, pitch, 0, sizeof(int), 2);
  add_row_numbers<<<2, 3>>>(rows, pitch);
  cudaMemcpy2D(host, sizeof host[0], rows, pitch, 3 * sizeof(int), 2, cudaMemcpyDeviceToHost);
  EXPECT(std::vector(host[0], host[0] + 4) == std::vector({0, 2, 3, -1}));
  EXPECT(std::vector(host[1], host[1] + 4) == std::vector({100, 105, 106, -1}));
  EXPECT(cudaMemcpy2D(rows, pitch, host, 4, 8, 2, cudaMemcpyDefault) == cudaErrorInvalidPitchValue);
}

__managed__ int managed_total = 5;

__global__ void add_up(const int* terms) { atomicAdd(&managed_total, terms[threadIdx.x]); }

inline void managed() {
  int* terms = nullptr;
  EXPECT(cudaMallocManaged(&terms, 40 * sizeof(int)) == cudaSuccess);
  for (int i = 0; i < 40; ++i) terms[i] = i;
  add_up<<<1, 40>>>(terms);
  cudaDeviceSynchronize();
  EXPECT(managed_total == 785);
}

__device__ __noinline__ int negated(int x) { return -x; }
__device__ __noinline__ int squared(int x) { return x * x; }
__device__ int (*operations[])(int) = {negated, squared};

__global__ void call_by_pointer(int* out) {
  out[threadIdx.x] = operations[threadIdx.x % 2](threadIdx.x);
}

inline void indirect() {
  int* out = unwritten(4);
  call_by_pointer<<<1, 4>>>(out);
  EXPECT(download(out, 4) == std::vector({0, 1, -2, 9}));
}

__global__ void insist() { assert(threadIdx.x != 3); }

inline Cases cases() {
  return {{"pitched", pitched}, {"managed", managed}, {"indirect", indirect}, {"failed_assert", [] {
                                                                                 insist<<<1, 8>>>();
                                                                               }}};
}

}  // namespace runtime
