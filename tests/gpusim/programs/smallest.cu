// The least of programs, for the ways in which nvcc packs device code.
__global__ void answer(int* out) { *out = 42; }

int main() {
  int* out = nullptr;
  cudaMallocManaged(&out, sizeof(int));
  answer<<<1, 1>>>(out);
  return cudaDeviceSynchronize() == cudaSuccess ? *out : 1;
}
