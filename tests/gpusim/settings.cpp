#include "settings.hpp"

#include <charconv>
#include <cstdlib>
#include <string_view>

#include "report/fault.hpp"

namespace gpusim {
namespace {

std::uint64_t read_number(const char* variable, std::uint64_t fallback, std::uint64_t most) {
  const char* found = std::getenv(variable);
  if (found == nullptr || *found == '\0') return fallback;
  std::string_view digits = found;
  const std::size_t suffix = std::string_view("KMG").find(digits.back());
  const std::size_t shift = suffix == std::string_view::npos ? 0 : 10 * (suffix + 1);
  if (shift != 0) digits.remove_suffix(1);
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
  if (error != std::errc() || end != digits.end() || value > most >> shift) {
    throw Fault{"usage", std::string(variable) + " must be a whole number up to " +
                             std::to_string(most) + ", not '" + found + "'"};
  }
  return value << shift;
}

}  // namespace

Settings read_settings() {
  Settings settings;
  settings.seed = read_number("GPUSIM_SEED", settings.seed, UINT64_MAX);
  settings.devices = static_cast<int>(read_number("GPUSIM_DEVICES", settings.devices, 16));
  settings.memory_bytes = read_number("GPUSIM_MEMORY", settings.memory_bytes, 1ULL << 40);
  settings.decode_all = read_number("GPUSIM_DECODE_ALL", 0, 1) != 0;
  settings.skip_kernels = read_number("GPUSIM_SKIP_KERNELS", 0, 1) != 0;
  if (const char* path = std::getenv("GPUSIM_PTX")) settings.ptx_folder = path;
  if (const char* path = std::getenv("GPUSIM_COUNTS")) settings.counts_path = path;
  return settings;
}

}  // namespace gpusim
