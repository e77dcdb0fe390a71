#pragma once

#include <memory>
#include <string>
#include <vector>

#include "host/runtime/observer.hpp"
#include "kernels/device/device.hpp"

namespace eegsweep {

struct ComputeOptions {
  std::string device = "auto";  ///< auto, cpu or cuda.
  int threads = 0;              ///< 0 for every core.

  /// Throws UsageError for a value that makes no sense.
  void check() const;
};

/// The devices that work side by side: one for each CPU thread, or a few streams on each GPU.
using Devices = std::vector<std::unique_ptr<kernels::Device>>;

/// "auto" takes every GPU, or else the CPU, and then says so in a note.
Devices open_devices(const ComputeOptions& options, Observer& observer);

/// For provenance: "cpu (AVX3)", or the GPUs' names.
std::string describe(const Devices& devices);

}  // namespace eegsweep
