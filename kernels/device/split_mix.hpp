#pragma once

#include <cstdint>

#include "kernels/device/device.hpp"

namespace eegsweep::kernels {

/// SplitMix64's mixer: random numbers that need no state, so any thread can make any of them.
EEGSWEEP_HOST_DEVICE inline std::uint64_t split_mix(std::uint64_t z) {
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
  z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
  return z ^ (z >> 31);
}

}  // namespace eegsweep::kernels
