#include "instructions/families.hpp"

#include <algorithm>

namespace gpusim {
namespace {

template <class Cell>
void blend(Cell* __restrict to, const Cell* __restrict from, Mask lanes) {
  if (lanes == kAllLanes) return void(std::copy_n(from, kLanes, to));
  for (int lane = 0; lane < kLanes; ++lane) {
    const Cell chosen = -static_cast<Cell>((lanes & kLaneBits[lane]) != 0);
    to[lane] = (from[lane] & chosen) | (to[lane] & ~chosen);
  }
}

}  // namespace

void copy_lanes(u32* to, const u32* from, Mask lanes) { blend(to, from, lanes); }
void copy_lanes(u64* to, const u64* from, Mask lanes) { blend(to, from, lanes); }

Handler copier(bool to_wide, bool from_wide) {
  if (to_wide) {
    return from_wide ? lanewise([](u64 a) { return a; }) : lanewise([](u32 a) { return u64{a}; });
  }
  return from_wide ? lanewise([](u64 a) { return static_cast<u32>(a); })
                   : lanewise([](u32 a) { return a; });
}

Step& emit_plain(Statement& statement, Emitter& emitter, Handler run,
                 std::initializer_list<Type> inputs, Spread spread, std::uint8_t moved_inputs) {
  if (statement.arguments.size() != inputs.size() + 1) unsupported("this number of operands");
  decltype(Step::in) in;
  std::size_t count = 0;
  for (const Type type : inputs) {
    in[count] = emitter.source(statement[count + 1], type);
    ++count;
  }
  Step& step = emitter.emit(run, emitter.destination(statement[0]), {}, spread, moved_inputs);
  step.in = in;
  return step;
}

void decode_instruction(Statement& statement, Emitter& emitter) {
  // Opcodes such as add belong to two families, and decode_real() leaves the integer forms.
  for (const auto family :
       {decode_memory, decode_move, decode_real, decode_integer, decode_bits, decode_compare,
        decode_convert, decode_collective, decode_calls, decode_video}) {
    if (family(statement, emitter)) return;
  }
  unsupported("this instruction");
}

}  // namespace gpusim
