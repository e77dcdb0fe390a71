#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/files/byte_source.hpp"
#include "io/recordings/recording.hpp"

namespace eegsweep::io {

enum class SampleType {
  int8,
  uint8,
  int16,
  uint16,
  int24,
  int32,
  uint32,
  int64,
  uint64,
  float16,
  float32,
  float64
};

std::size_t size_of(SampleType type);

/// How stored numbers become values: gain × stored + offset.
struct Encoding {
  SampleType type = SampleType::int16;
  std::endian order = std::endian::little;
  double gain = 1;
  double offset = 0;
  std::optional<double> missing_code;

  /// Given that values are in `unit`, turns a voltage into microvolts. Returns the resulting unit.
  std::string convert_unit(std::string_view unit);
  /// Fills `out` from samples that are `stride` bytes apart. What is not finite is missing.
  void decode(const char* bytes, std::size_t stride, std::span<float> out) const;
  /// One value, at full precision.
  double decode(const char* bytes) const;
};

/// Where a channel lies in a file: `run` samples side by side, then as many `stride` bytes on.
struct Placement {
  std::uint64_t offset = 0;
  std::int64_t run = 1;
  std::uint64_t stride = 0;
};

/// Reads on demand, through a buffer of fixed size.
SampleReader stored_samples(ByteSource source, const Encoding& encoding,
                            const Placement& placement);

/// A two-dimensional array in a file.
struct StoredMatrix {
  ByteSource source;
  Encoding encoding;
  std::uint64_t offset = 0;
  std::int64_t rows = 0;
  std::int64_t columns = 0;
  bool column_major = true;

  /// Row or column `index` as a channel, with no name, rate or gaps.
  Channel line(bool is_row, std::int64_t index) const;
};

/// Throws if a file claims more channels than any amplifier has, before each costs memory.
void check_channel_count(std::string_view source, std::int64_t count);

}  // namespace eegsweep::io
