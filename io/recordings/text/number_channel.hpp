#pragma once

#include <cmath>

#include "io/recordings/stored_samples.hpp"
#include "io/recordings/time_axis.hpp"

namespace eegsweep::io {

/// Voltages become µV. A number too large for float32 is missing.
inline Channel channel_of_numbers(const std::string& name, const std::vector<double>& numbers,
                                  std::string_view unit, const TimeAxis& axis) {
  Encoding scale;
  const std::string converted = scale.convert_unit(unit);
  std::vector<float> samples(numbers.size());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const auto sample = static_cast<float>(numbers[i] * scale.gain);
    samples[i] = std::isinf(sample) ? NAN : sample;
  }
  Channel channel = channel_in_memory(name, axis.rate_hz, std::move(samples), converted);
  channel.segments = axis.segments;
  return channel;
}

}  // namespace eegsweep::io
