// One translation unit, since each costs nvcc several seconds.
#include "behaviour.cuh"
#include "faults.cuh"
#include "instructions.cuh"
#include "runtime.cuh"

int main(int argc, char** argv) {
  Cases cases = instructions::cases();
  cases.merge(behaviour::cases());
  cases.merge(faults::cases());
  cases.merge(runtime::cases());
  if (argc != 2 || cases.count(argv[1]) == 0) return 2;
  cases[argv[1]]();
  return cudaDeviceSynchronize() == cudaSuccess ? 0 : 1;
}
