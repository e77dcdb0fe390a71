#pragma once

#include <cstdint>

#include "kernels/device/device.hpp"

namespace eegsweep::kernels {

/// Where index `at` falls when `count` samples are mirrored about their end samples.
EEGSWEEP_HOST_DEVICE inline std::int64_t mirrored_index(std::int64_t at, std::int64_t count) {
  if (at >= 0 && at < count) return at;
  if (count == 1) return 0;
  const std::int64_t phase = (at < 0 ? -at : at) % (2 * (count - 1));
  return phase < count ? phase : 2 * (count - 1) - phase;
}

}  // namespace eegsweep::kernels
