// The state of a running block and of its warps.
#pragma once

#include <array>
#include <bit>
#include <memory>
#include <string>
#include <vector>

#include "decode/program.hpp"
#include "execute/launch.hpp"

namespace gpusim {

using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using s8 = std::int8_t;
using s16 = std::int16_t;
using s32 = std::int32_t;
using s64 = std::int64_t;

constexpr Mask bit(int lane) { return Mask{1} << lane; }
constexpr int first_lane(Mask lanes) { return std::countr_zero(lanes); }

/// For `for (const int lane : EachLane{mask})`.
struct EachLane {
  Mask rest;
  EachLane begin() const { return *this; }
  static EachLane end() { return {0}; }
  bool operator==(const EachLane&) const = default;
  int operator*() const { return first_lane(rest); }
  void operator++() { rest &= rest - 1; }
};

/// A table, since loops that shift by the lane's number do not vectorise as well.
inline constexpr std::array<Mask, kLanes> kLaneBits = [] {
  std::array<Mask, kLanes> bits{};
  for (int lane = 0; lane < kLanes; ++lane) bits[lane] = bit(lane);
  return bits;
}();

/// Lanes that run together.
struct Path {
  u32 at;
  Mask lanes;
  u32 join = kNowhere;  ///< Index in Warp::joins.
  u32 depth = 0;        ///< Of calls.
};

/// A step at which parted lanes wait for each other, for as long as the others can run.
struct Join {
  Path after;  ///< Its lanes are those still expected, or none if the entry is free.
  Mask arrived = 0;
};

/// A thread's local memory and calls.
struct Stack {
  struct Call {
    const Step* step;
    const Function* callee;
    u64 caller_frame;
    u64 frame;
    std::vector<u64> saved_registers;  ///< Only in recursion.
  };
  std::vector<std::byte> data;
  std::vector<u8> state;
  std::vector<Call> calls;
};

struct Block;

struct Warp {
  Warp(Block& owner, int position);
  /// Readies the warp for the block that its owner now stands for.
  void restart();

  template <class Cell>
  Cell* cells(Operand operand) const {
    return reinterpret_cast<Cell*>(rows + std::size_t{operand.row} * kLanes * sizeof(u32));
  }
  u64 get(Operand operand, int lane) const {
    return operand.wide ? cells<u64>(operand)[lane] : cells<u32>(operand)[lane];
  }
  void set(Operand operand, int lane, u64 value) const {
    if (operand.wide) {
      cells<u64>(operand)[lane] = value;
    } else {
      cells<u32>(operand)[lane] = static_cast<u32>(value);
    }
  }
  /// Gives lanes one defined value.
  void fill(Operand operand, Mask lanes, u64 value);
  Mask true_lanes(Operand predicate) const {
    const u32* cell = cells<u32>(predicate);
    Mask lanes = 0;
    for (int lane = 0; lane < kLanes; ++lane) lanes |= cell[lane] & kLaneBits[lane];
    return lanes;
  }

  // Undefined values. Each register has a shadow that tells which bits are undefined, and which
  // is valid only in the lanes that `undefined` names.
  Operand shadow(Operand operand) const {
    operand.row += launch.program.rows;
    return operand;
  }
  u64 undefined_bits(Operand operand, int lane) const {
    return (undefined[operand.row] & bit(lane)) != 0 ? get(shadow(operand), lane) : 0;
  }
  bool is_garbage(Operand operand, int lane) const {
    return (undefined[operand.row] & garbage[operand.row] & bit(lane)) != 0;
  }
  void set_undefined_bits(Operand operand, int lane, u64 bits, bool as_garbage);
  void require_defined(Operand operand, const Step& step, Mask lanes, const char* use) const {
    if (const Mask bad = undefined[operand.row] & lanes) fail_undefined(step, bad, use);
  }

  /// Throws a Fault that names the kernel, the first of `lanes` and the instruction.
  [[noreturn]] void fail(const char* kind, const Step& step, Mask lanes,
                         const std::string& what) const;
  [[noreturn]] void fail_undefined(const Step& step, Mask lanes, const char* use) const;

  /// Notes a look at a flag, so that a warp that spins gives way to others.
  void poll(u64 address);

  Launch& launch;
  Block& block;
  int index;
  Zeroed<std::byte> storage;
  std::byte* rows;
  std::vector<Mask> undefined;  ///< By row.
  std::vector<Mask> garbage;    ///< By row: of the undefined lanes, those that are kGarbage.
  bool any_undefined = false;
  std::array<Stack, kLanes> stacks;

  Mask live = 0;
  std::vector<Path> ready;
  std::vector<Path> waiting;  ///< At a barrier or a collective.
  std::vector<Join> joins;
  bool at_barrier = false;
  std::array<u64, 4> polled_addresses{};
  int repeated_polls = 0;

  /// What each lane brought to the collective now completing.
  struct Offers {
    std::array<u64, kLanes> values{};
    std::array<u64, kLanes> undefined_bits{};  ///< Only of the lanes in `undefined`.
    Mask undefined = 0;
    Mask garbage = 0;
  } offers;
  Mask offering = 0;

  // An access from before one of these times is ordered before what this warp does now.
  u64 barrier_time = 0;                                      ///< Its last barrier, of any size.
  u64 synced_time = 0;                                       ///< Any access by this warp.
  u64 converged_time = 0;                                    ///< A read by this warp.
  std::array<u64, kLanes> warp_times{};                      ///< An access by each other warp.
  std::array<std::array<u64, kLanes>, kLanes> lane_times{};  ///< For a lane, one by each other.
};

struct Barrier {
  Mask arrived = 0;  ///< A bit for each warp.
  Mask blocked = 0;
  u32 expected_warps = 0;  ///< Zero for every warp that is left.
  const Step* step = nullptr;
  u32 threads = 0;
  u32 true_threads = 0;
  std::array<u64, kLanes> warp_times{};
};

struct Block {
  explicit Block(Launch& owner);
  void restart(u64 position, u32 new_tag);

  Launch& launch;
  std::array<u32, 3> index{};
  u32 tag = 0;  ///< Tells blocks apart in access histories.
  Region shared;
  std::vector<std::unique_ptr<Warp>> warps;
  std::vector<Warp*> order;
  Mask live_warps = 0;
  std::array<Barrier, 16> barriers;

  u64 start_time = 0;
  u64 barrier_time = 0;  ///< Of the last barrier of the whole block.
  u64 fence_time = 0;
  u64 acquire_time = 0;  ///< Of the last read that could have seen another thread's flag.
};

/// Runs until every lane has ended or waits. Returns false if it stopped early, in a spin.
bool run_warp(Warp& warp);

/// Follows the undefined bits of a Flow::compute step, and runs it.
void compute_with_undefined(Warp& warp, const Step& step, Mask lanes);

}  // namespace gpusim
