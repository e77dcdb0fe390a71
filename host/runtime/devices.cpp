#include "host/runtime/devices.hpp"

#include "host/runtime/parallel.hpp"
#include "host/runtime/usage_error.hpp"
#include "kernels/device/gpus.hpp"

namespace eegsweep {
namespace {

/// While one stream computes, a second has its batch read and a third its results written.
constexpr int kStreamsPerGpu = 3;

}  // namespace

void ComputeOptions::check() const {
  if (device != "auto" && device != "cpu" && device != "cuda") {
    throw UsageError("the device must be auto, cpu or cuda, not '" + device + "'.");
  }
  if (threads < 0) throw UsageError("the number of threads cannot be negative");
}

Devices open_devices(const ComputeOptions& options, Observer& observer) {
  options.check();
  if (options.device != "cpu") {
    kernels::Gpus gpus = kernels::open_gpus(kStreamsPerGpu);
    if (!gpus.streams.empty()) return std::move(gpus.streams);
    if (options.device == "cuda") {
      throw std::runtime_error("cannot use a GPU: " + gpus.absence + ". Use --device cpu.");
    }
    observer.note("running on the CPU: " + gpus.absence);
  }
  Devices devices(thread_count(options.threads));
  for (auto& device : devices) device = kernels::make_cpu_device();
  return devices;
}

std::string describe(const Devices& devices) {
  std::string names;
  for (const auto& device : devices) {
    if (names.ends_with(device->name())) continue;
    names += (names.empty() ? "" : ", ") + device->name();
  }
  return names;
}

}  // namespace eegsweep
