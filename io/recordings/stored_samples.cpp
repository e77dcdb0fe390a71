#include "io/recordings/stored_samples.hpp"

#include <fmt/core.h>

#include <cmath>

#include "io/text/strings.hpp"
#include "io/text/units.hpp"

namespace eegsweep::io {
namespace {

struct Int24 {
  std::array<std::uint8_t, 3> bytes;
  explicit operator double() const {
    return bytes[0] + 256 * bytes[1] + 65536 * static_cast<std::int8_t>(bytes[2]);
  }
};

/// IEEE 754's binary16: a sign, five bits of exponent and ten of fraction.
struct Float16 {
  std::uint16_t bits;
  explicit operator double() const {
    const int exponent = (bits >> 10) & 31;
    if (exponent == 31) return NAN;
    const int significand = (bits & 1023) + (exponent > 0 ? 1024 : 0);
    return std::ldexp(bits >> 15 != 0 ? -significand : significand, std::max(exponent, 1) - 25);
  }
};

/// Calls `use` with a value of the C++ type that `type` names.
template <typename Use>
auto with_type(SampleType type, const Use& use) {
  // clang-format off
  switch (type) {
    case SampleType::int8: return use(std::int8_t{});
    case SampleType::uint8: return use(std::uint8_t{});
    case SampleType::int16: return use(std::int16_t{});
    case SampleType::uint16: return use(std::uint16_t{});
    case SampleType::int24: return use(Int24{});
    case SampleType::int32: return use(std::int32_t{});
    case SampleType::uint32: return use(std::uint32_t{});
    case SampleType::int64: return use(std::int64_t{});
    case SampleType::uint64: return use(std::uint64_t{});
    case SampleType::float16: return use(Float16{});
    case SampleType::float32: return use(float{});
    default: return use(double{});
  }
  // clang-format on
}

}  // namespace

std::size_t size_of(SampleType type) {
  return with_type(type, [](auto value) { return sizeof(value); });
}

std::string Encoding::convert_unit(std::string_view unit) {
  const std::optional<double> microvolts = microvolts_in(unit);
  if (!microvolts) return std::string(trim(unit));
  gain *= *microvolts;
  offset *= *microvolts;
  return "uV";
}

void Encoding::decode(const char* bytes, std::size_t stride, std::span<float> out) const {
  const double missing = missing_code.value_or(NAN);
  with_type(type, [&]<typename Stored>(Stored) {
    for (std::size_t i = 0; i < out.size(); ++i) {
      const auto stored = static_cast<double>(load<Stored>(bytes + i * stride, order));
      const auto value = static_cast<float>(gain * stored + offset);
      out[i] = stored == missing || std::isinf(value) ? NAN : value;
    }
  });
}

double Encoding::decode(const char* bytes) const {
  return offset + gain * with_type(type, [&]<typename Stored>(Stored) {
                    return static_cast<double>(load<Stored>(bytes, order));
                  });
}

SampleReader stored_samples(ByteSource source, const Encoding& encoding,
                            const Placement& placement) {
  return [source = std::move(source), encoding, placement](std::int64_t first,
                                                           std::span<float> out) {
    constexpr std::int64_t kBufferBytes = 1 << 16;
    // Beyond this, to skip the other channels costs less than to read through them.
    constexpr std::uint64_t kWidestReadThrough = 2048;
    const auto size = static_cast<std::int64_t>(size_of(encoding.type));
    const std::int64_t run = placement.run;
    const std::uint64_t stride = placement.stride;
    const auto position = [&](std::int64_t sample) {
      return placement.offset + sample / run * stride + sample % run * size;
    };
    std::string buffer;
    while (!out.empty()) {
      const std::int64_t fitting = stride <= kWidestReadThrough
                                       ? kBufferBytes / std::max<std::int64_t>(stride, size) * run
                                       : run - first % run;
      const std::int64_t count = std::min({fitting, kBufferBytes / size, std::ssize(out)});
      const std::uint64_t begin = position(first);
      buffer.resize(position(first + count - 1) + size - begin);
      source.read(begin, buffer);
      for (std::int64_t done = 0; done < count;) {
        const std::int64_t part =
            run == 1 ? count : std::min(run - (first + done) % run, count - done);
        encoding.decode(buffer.data() + (position(first + done) - begin), run == 1 ? stride : size,
                        out.subspan(done, part));
        done += part;
      }
      first += count;
      out = out.subspan(count);
    }
  };
}

Channel StoredMatrix::line(bool is_row, std::int64_t index) const {
  const std::uint64_t size = size_of(encoding.type);
  const std::int64_t length = is_row ? columns : rows;
  const std::int64_t line_count = is_row ? rows : columns;
  const Placement placement = is_row == column_major
                                  ? Placement{offset + index * size, 1, line_count * size}
                                  : Placement{offset + index * length * size, 1, size};
  return {.segments = {{.count = length}}, .read = stored_samples(source, encoding, placement)};
}

void check_channel_count(std::string_view source, std::int64_t count) {
  constexpr std::int64_t kMostChannels = 10000;
  if (count >= 0 && count <= kMostChannels) return;
  refuse(source,
         fmt::format("it claims {} channels, and the limit is {}. It is probably damaged, or "
                     "not a recording.",
                     count, kMostChannels));
}

}  // namespace eegsweep::io
