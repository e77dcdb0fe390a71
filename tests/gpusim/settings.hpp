// The settings of a run, which the launcher passes on in GPUSIM_* environment variables.
#pragma once

#include <cstdint>
#include <string>

namespace gpusim {

struct Settings {
  std::uint64_t seed = 1;
  int devices = 1;
  std::uint64_t memory_bytes = std::uint64_t{4} << 30;
  std::string counts_path;  ///< Empty if memory traffic need not be counted.
  std::string ptx_folder;   ///< Where to leave the PTX of what runs, unless it is empty.
  bool decode_all = false;
  bool skip_kernels = false;
};

/// Throws a Fault of the kind "usage" for a value that makes no sense.
Settings read_settings();

}  // namespace gpusim
