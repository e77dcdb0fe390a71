// Included once for each SIMD target, as Highway's own -inl headers are.
#if defined(EEGSWEEP_BIT_COUNTERS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EEGSWEEP_BIT_COUNTERS_INL
#undef EEGSWEEP_BIT_COUNTERS_INL
#else
#define EEGSWEEP_BIT_COUNTERS_INL
#endif

#include <hwy/highway.h>

#include <cstdint>

HWY_BEFORE_NAMESPACE();
namespace eegsweep::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// A vector as a row of bits. Column c is bit c / lanes of lane c % lanes.
inline constexpr int kMostWords = 16;
using BitTag = hn::CappedTag<std::uint32_t, kMostWords>;
using Bits = hn::Vec<BitTag>;

/// A 16-bit counter for each column, stored as 16 rows of bits: the ones, the twos and so on.
class BitCounters {
 public:
  static constexpr int kPlanes = 16;
  static constexpr int kBlockRows = 16;
  /// The most rows between clear() and read().
  static constexpr int kMostRows = 65'536 - kBlockRows;

  void clear() {
    for (int i = 0; i < kPlanes; ++i) hn::Store(hn::Zero(BitTag()), BitTag(), plane(i));
    waiting_ = 0;
  }

  /// Adds `row(i)` for every i below kBlockRows.
  template <class Row>
  HWY_INLINE void add(const Row& row) {
    hn::Store(add_block(0, row), BitTag(), sixteens(waiting_));
    if (++waiting_ == kBlockRows) add_sixteens();
  }

  /// Writes the counters to `counts`, or adds them to it, and leaves them to be cleared.
  void read(bool accumulate, std::uint32_t* counts) {
    const BitTag d;
    const std::size_t lanes = hn::Lanes(d);
    if (waiting_ > 0) add_sixteens();
    // This transposes the 16 × 16 bits in each half of each lane.
    exchange<8>(0x00ff00ff);
    exchange<4>(0x0f0f0f0f);
    exchange<2>(0x33333333);
    exchange<1>(0x55555555);
    const auto write = [&](Bits count, std::uint32_t* to) HWY_ATTR {
      hn::StoreU(accumulate ? hn::Add(count, hn::LoadU(d, to)) : count, d, to);
    };
    for (int bit = 0; bit < kPlanes; ++bit) {
      const Bits halves = hn::Load(d, plane(bit));
      write(hn::And(halves, hn::Set(d, 0xffff)), counts + bit * lanes);
      write(hn::ShiftRight<16>(halves), counts + (bit + kPlanes) * lanes);
    }
  }

 private:
  std::uint32_t* plane(int index) { return planes_ + index * hn::Lanes(BitTag()); }

  std::uint32_t* sixteens(int index) { return sixteens_ + index * hn::Lanes(BitTag()); }

  HWY_NOINLINE void add_sixteens() {
    const BitTag d;
    for (; waiting_ < kBlockRows; ++waiting_) hn::Store(hn::Zero(d), d, sixteens(waiting_));
    waiting_ = 0;
    Bits carry = add_block(4, [&](int i) HWY_ATTR { return hn::Load(d, sixteens(i)); });
#pragma GCC unroll 8
    for (int i = 8; i < kPlanes; ++i) {
      const Bits held = hn::Load(d, plane(i));
      hn::Store(hn::Xor(held, carry), d, plane(i));
      carry = hn::And(held, carry);
    }
  }

  /// A full adder in every column. Returns the carries.
  static HWY_INLINE Bits add_two(Bits& sum, Bits a, Bits b) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
    // Highway has no majority, and GCC does not find these two instructions by itself.
    const Bits carry{_mm512_ternarylogic_epi32(sum.raw, a.raw, b.raw, 0xe8)};
    sum = Bits{_mm512_ternarylogic_epi32(sum.raw, a.raw, b.raw, 0x96)};
#else
    const Bits odd = hn::Xor(a, b);
    const Bits carry = hn::Or(hn::And(a, b), hn::And(odd, sum));
    sum = hn::Xor(sum, odd);
#endif
    return carry;
  }

  /// Harley and Seal's tree over four planes from `lowest`. Returns the carries.
  template <class Row>
  HWY_INLINE Bits add_block(int lowest, const Row& row) {
    const BitTag d;
    Bits ones = hn::Load(d, plane(lowest));
    Bits twos = hn::Load(d, plane(lowest + 1));
    Bits fours = hn::Load(d, plane(lowest + 2));
    Bits eights = hn::Load(d, plane(lowest + 3));
    const auto add_four = [&](int i) HWY_ATTR __attribute__((always_inline)) {
      const Bits first = add_two(ones, row(i), row(i + 1));
      return add_two(twos, first, add_two(ones, row(i + 2), row(i + 3)));
    };
    const auto add_eight = [&](int i) HWY_ATTR __attribute__((always_inline)) {
      const Bits first = add_four(i);
      return add_two(fours, first, add_four(i + 4));
    };
    const Bits first = add_eight(0);
    const Bits carry = add_two(eights, first, add_eight(8));
    hn::Store(ones, d, plane(lowest));
    hn::Store(twos, d, plane(lowest + 1));
    hn::Store(fours, d, plane(lowest + 2));
    hn::Store(eights, d, plane(lowest + 3));
    return carry;
  }

  template <int kDistance>
  HWY_INLINE void exchange(std::uint32_t low_bits) {
    const BitTag d;
#pragma GCC unroll 16
    for (int i = 0; i < kPlanes; ++i) {
      if ((i & kDistance) != 0) continue;
      const Bits a = hn::Load(d, plane(i));
      const Bits b = hn::Load(d, plane(i + kDistance));
      const Bits moved = hn::And(hn::Xor(hn::ShiftRight<kDistance>(a), b), hn::Set(d, low_bits));
      hn::Store(hn::Xor(a, hn::ShiftLeft<kDistance>(moved)), d, plane(i));
      hn::Store(hn::Xor(b, moved), d, plane(i + kDistance));
    }
  }

  HWY_ALIGN std::uint32_t planes_[kPlanes * kMostWords];
  /// Carries out of the lowest four planes, which are added a block at a time too.
  HWY_ALIGN std::uint32_t sixteens_[kBlockRows * kMostWords];
  int waiting_;
};

}  // namespace eegsweep::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
