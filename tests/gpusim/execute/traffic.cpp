// A model of memory traffic: 32-byte sectors of global memory, 32 four-byte banks of shared.
#include <algorithm>

#include "execute/races.hpp"

namespace gpusim {
namespace {

/// The offsets of some lanes in units of `unit_bytes`, sorted. Returns how many there are.
int sorted_units(const Access& access, Mask lanes, u64 unit_bytes, bool distinct, u64* units) {
  int count = 0;
  for (const int lane : EachLane{lanes}) units[count++] = access.offsets[lane] / unit_bytes;
  std::sort(units, units + count);
  return distinct ? static_cast<int>(std::unique(units, units + count) - units) : count;
}

void count_banks(KernelCounts& counts, const Access& access) {
  // Wide accesses are served by half or quarter warps, 128 bytes at a time.
  const unsigned unit_bytes = std::max(access.bytes, 4U);
  const int group = static_cast<int>(128 / unit_bytes);
  const bool atomic = access.step.strength >= Strength::atomic;
  for (int first = 0; first < kLanes; first += group) {
    const Mask lanes = access.lanes & kAllLanes >> (kLanes - group) << first;
    if (lanes == 0) continue;
    // Lanes can share a word that they read or write, but atomics take turns.
    u64 units[kLanes];
    const int count = sorted_units(access, lanes, unit_bytes, !atomic, units);
    std::array<u64, kLanes> turns{};
    for (int i = 0; i < count; ++i) ++turns[units[i] % group];
    const u64 conflicts = *std::max_element(turns.begin(), turns.end()) - 1;
    ++counts.shared_transactions;
    counts.bank_conflicts += conflicts;
    counts.atomic_transactions += atomic ? 1 : 0;
    counts.atomic_conflicts += atomic ? conflicts : 0;
  }
}

}  // namespace

void count_traffic(KernelCounts& counts, const Access& access) {
  const Region::Kind kind = access.region.kind;
  if (kind == Region::shared) {
    count_banks(counts, access);
  } else if (kind != Region::constant && kind != Region::parameters) {
    u64 units[kLanes];
    counts.global_bytes_used +=
        u64{access.bytes} * sorted_units(access, access.lanes, access.bytes, true, units);
    counts.global_sectors_fetched += sorted_units(access, access.lanes, 32, true, units);
  }
}

}  // namespace gpusim
