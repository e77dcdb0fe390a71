// Instructions that join the lanes of a warp or the warps of a block. A collective has its member
// mask in in[0] and the value that each lane offers in in[1].
#include "execute/synchronize.hpp"
#include "instructions/families.hpp"

namespace gpusim {
namespace {

enum Shuffle : u8 { kFromBelow, kFromAbove, kButterfly, kIndex };
enum Vote : u8 { kAll, kAny, kUniform, kBallot };

/// Finds the lane that each reads from, and whether that was the one it asked for.
template <Shuffle mode>
void find_sources(const u32* offsets, const u32* limits, u32* __restrict sources,
                  u32* __restrict in_range) {
  for (int lane = 0; lane < kLanes; ++lane) {
    const int b = static_cast<int>(offsets[lane] & 31);
    const int segment = static_cast<int>(limits[lane] >> 8 & 31);
    const int bound = (lane & segment) | (static_cast<int>(limits[lane] & 31) & ~segment);
    const int from = mode == kFromBelow   ? lane - b
                     : mode == kFromAbove ? lane + b
                     : mode == kButterfly ? lane ^ b
                                          : (lane & segment) | (b & ~segment);
    const bool allowed = mode == kFromBelow ? from >= bound : from <= bound;
    in_range[lane] = to_cell(allowed);
    sources[lane] = allowed ? from : lane;
  }
}

void shuffle(Warp& warp, const Step& step, Mask lanes) {
  constexpr std::array kFinders = {find_sources<kFromBelow>, find_sources<kFromAbove>,
                                   find_sources<kButterfly>, find_sources<kIndex>};
  u32 sources[kLanes];
  u32 in_range[kLanes];
  kFinders[step.mode](warp.cells<u32>(step.in[2]), warp.cells<u32>(step.in[3]), sources, in_range);

  const u32* members = warp.cells<u32>(step.in[0]);
  Mask absent = warp.undefined[step.in[2].row] | warp.undefined[step.in[3].row];
  for (int lane = 0; lane < kLanes; ++lane) {
    absent |= kLaneBits[lane] & (((members[lane] & warp.offering) >> sources[lane] & 1) - 1);
  }
  u32 values[kLanes];
#pragma GCC unroll 32
  for (int lane = 0; lane < kLanes; ++lane)
    values[lane] = static_cast<u32>(warp.offers.values[sources[lane]]);
  copy_lanes(warp.cells<u32>(step.out[0]), values, lanes);
  copy_lanes(warp.cells<u32>(step.out[1]), in_range, lanes);

  warp.undefined[step.out[0].row] &= ~lanes;
  warp.undefined[step.out[1].row] &= ~lanes;
  for (const int lane : EachLane{warp.offers.undefined != 0 ? lanes & ~absent : 0}) {
    const int source = static_cast<int>(sources[lane]);
    if ((warp.offers.undefined & bit(source)) == 0) continue;
    warp.set_undefined_bits(step.out[0], lane, warp.offers.undefined_bits[source],
                            (warp.offers.garbage & bit(source)) != 0);
  }
  for (const int lane : EachLane{lanes & absent})
    warp.set_undefined_bits(step.out[0], lane, ~u64{0}, true);
}

Mask offers_equal_to(const Warp& warp, u64 value) {
  Mask lanes = 0;
  for (int lane = 0; lane < kLanes; ++lane)
    lanes |= warp.offers.values[lane] == value ? kLaneBits[lane] : 0;
  return lanes;
}

void vote(Warp& warp, const Step& step, Mask lanes) {
  const Mask unsure = warp.offers.undefined;
  const Mask no = offers_equal_to(warp, 0);
  for (const int lane : EachLane{lanes}) {
    const Mask members = warp.get(step.in[0], lane) & warp.offering;
    const bool any_yes = (members & ~no & ~unsure) != 0;
    const bool any_no = (members & no & ~unsure) != 0;
    // A defined vote can settle the result whatever the undefined ones are.
    const bool settled = step.mode == kAll   ? any_no
                         : step.mode == kAny ? any_yes
                                             : any_no && any_yes;
    const u32 result =
        step.mode == kBallot ? members & ~no : to_cell(settled == (step.mode == kAny));
    const u32 doubt =
        step.mode == kBallot ? members & unsure : to_cell(!settled && (members & unsure) != 0);
    warp.set(step.out[0], lane, result);
    warp.set_undefined_bits(step.out[0], lane, doubt, true);
  }
}

void match(Warp& warp, const Step& step, Mask lanes) {
  const Mask unsure = warp.offers.undefined;
  for (const int lane : EachLane{lanes}) {
    const Mask members = warp.get(step.in[0], lane) & warp.offering;
    const Mask alike = offers_equal_to(warp, warp.offers.values[lane]) & members;
    const Mask doubt = members & unsure;
    const bool all_in_doubt = step.mode == kAll ? doubt != 0 : (doubt & bit(lane)) != 0;
    warp.set(step.out[0], lane, step.mode == kAny || alike == members ? alike : 0);
    warp.set(step.out[1], lane, to_cell(alike == members));
    warp.set_undefined_bits(step.out[0], lane, all_in_doubt ? kAllLanes : doubt, true);
    warp.set_undefined_bits(step.out[1], lane, step.mode == kAll && all_in_doubt ? kAllLanes : 0,
                            true);
  }
}

void active_mask(Warp& warp, const Step& step, Mask lanes) { warp.fill(step.out[0], lanes, lanes); }

/// For the form "op d[|p], a, …, membermask".
void emit_collective(Statement& statement, Emitter& emitter, Handler run, int mode) {
  if (mode < 0 || !statement.take("sync")) unsupported("this form");
  const Type type = statement.take_type();
  const std::size_t last = statement.arguments.size() - 1;
  decltype(Step::in) in = {emitter.source(statement[last], kB32),
                           emitter.source(statement[1], run == vote ? kPredicate : type)};
  for (std::size_t i = 2; i < last; ++i) in.at(i) = emitter.source(statement[i], kB32);
  const Operand out = emitter.destination(statement[0]);
  const Operand second =
      emitter.named_register(statement[0].second.empty() ? "_" : statement[0].second);
  Step& step = emitter.emit(Flow::collective, run);
  step.in = in;
  step.out = {out, second};
  step.mode = mode;
}

void decode_barrier(Statement& statement, Emitter& emitter) {
  statement.take("cta");
  const int form = statement.take_one_of({"sync", "arrive", "red"});
  if (form < 0) unsupported("this form");
  u32 mode = statement.take("aligned") || statement.opcode == "bar" ? kBarrierAligned : 0;
  if (form == 1) mode |= kBarrierArriveOnly;
  Operand out;
  Operand predicate;
  std::vector<Argument>& arguments = statement.arguments;
  if (form == 2) {
    const int reduction = statement.take_one_of({"popc", "and", "or"});
    mode |= reduction == 0 ? kBarrierCount : reduction == 1 ? kBarrierAll : kBarrierAny;
    statement.take_type();
    out = emitter.destination(statement[0]);
    predicate = emitter.source(statement[arguments.size() - 1], kPredicate);
    arguments = {arguments.begin() + 1, arguments.end() - 1};
  }
  const Operand number = emitter.source(statement[0], kB32);
  const Operand threads = arguments.size() > 1 ? emitter.source(statement[1], kB32) : Operand{};
  Step& step = emitter.emit(Flow::barrier);
  step.in = {number, threads, predicate};
  step.out[0] = out;
  step.mode = mode;
}

}  // namespace

bool decode_collective(Statement& statement, Emitter& emitter) {
  const std::string_view opcode = statement.opcode;
  if (opcode == "shfl") {
    emit_collective(statement, emitter, shuffle,
                    statement.take_one_of({"up", "down", "bfly", "idx"}));
  } else if (opcode == "vote") {
    emit_collective(statement, emitter, vote,
                    statement.take_one_of({"all", "any", "uni", "ballot"}));
  } else if (opcode == "match") {
    emit_collective(statement, emitter, match, statement.take_one_of({"all", "any"}));
  } else if (opcode == "activemask" && statement.take("b32")) {
    const Operand out = emitter.destination(statement[0]);
    emitter.emit(Flow::effect, active_mask).out[0] = out;
  } else if (opcode == "bar" && statement.take("warp") && statement.take("sync")) {
    const Operand members = emitter.source(statement[0], kB32);
    emitter.emit(Flow::collective, order_lanes).in[0] = members;
  } else if (opcode == "bar" || opcode == "barrier") {
    decode_barrier(statement, emitter);
  } else {
    return false;
  }
  return true;
}

}  // namespace gpusim
