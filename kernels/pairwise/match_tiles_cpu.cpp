#include <algorithm>
#include <cmath>

#include "kernels/pairwise/match_tiles.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/pairwise/match_tiles_cpu.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

#include "kernels/pairwise/bit_counters-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace eegsweep::kernels::HWY_NAMESPACE {
namespace {

using Member = TileScratch::Member;

static_assert(kRowBlock == BitCounters::kBlockRows);

HWY_INLINE std::uint32_t tile_width() { return 32 * hn::Lanes(BitTag()); }

/// One tile's columns by the rank of one of their samples.
struct PrefixTable {
  HWY_INLINE Bits within(const RankInterval& ranks) const {
    return hn::Xor(hn::Load(BitTag(), words + entries[ranks.first]),
                   hn::Load(BitTag(), words + entries[ranks.end]));
  }

  std::uint32_t* words;
  std::uint16_t* entries;
};

/// Fills the table for ranks 0 to `last_rank` from `count` members, which `member(i)` gives by
/// rank.
template <class Members>
HWY_INLINE void fill_table(PrefixTable table, std::uint32_t count, std::uint32_t last_rank,
                           const Members& member) {
  const BitTag d;
  const hn::CappedTag<std::uint16_t, RankedSeries::kPadding> offsets;
  const std::uint32_t lanes = hn::Lanes(d);
  Bits below = hn::Zero(d);
  auto offset = hn::Zero(offsets);
  std::size_t rank = 0;
  // Each run overruns into the next, which saves a loop of unpredictable length for most.
  const auto write_entry = [&](std::size_t index, std::size_t through_rank) HWY_ATTR {
    hn::Store(below, d, table.words + index * lanes);
    do {
      for (int i = 0; i < RankedSeries::kPadding; i += hn::Lanes(offsets)) {
        hn::StoreU(offset, offsets, table.entries + rank + i);
      }
      rank += RankedSeries::kPadding;
    } while (rank <= through_rank);
    rank = through_rank + 1;
  };
  for (std::uint32_t i = 0; i < count; ++i) {
    const Member next = member(i);
    write_entry(i, next.rank);
    const auto lane = hn::Eq(hn::Iota(d, 0), hn::Set(d, next.column % lanes));
    below = hn::Or(below, hn::IfThenElseZero(lane, hn::Set(d, 1U << (next.column / lanes))));
    offset = hn::Add(offset, hn::Set(offsets, lanes));
  }
  write_entry(count, last_rank);
}

/// Deals the columns out to their tiles in the order of the samples `shift` after their first.
void deal_members(const RankedSeries& columns, std::uint32_t shift, Member* members,
                  std::uint32_t* ends) {
  const std::uint32_t width = tile_width();
  const std::uint32_t length = columns.length();
  const std::uint32_t* times = columns.times();
  const std::uint32_t* ranks = columns.ranks();
  for (std::uint32_t tile = 0; tile * width < length; ++tile) ends[tile] = tile * width;
  for (std::uint32_t rank = 0; rank < length; ++rank) {
    if (times[rank] < shift) continue;
    const std::uint32_t column = ranks[times[rank] - shift];
    members[ends[column / width]++] = {rank, column % width};
  }
}

/// Counts the matches of the tile at `start` in rows `first` to `end`, which fit the counters.
void count_rows(const PrefixTable* tables, std::uint32_t start, const TilePass& work,
                std::size_t pitch, int first, int end, bool accumulate) {
  const BitTag d;
  const int depth = work.pass->depth;
  const std::uint32_t counted = work.counted;
  BitCounters counters[kLongestTemplate];
  for (int k = 0; k < depth; ++k) {
    if ((counted >> k & 1) != 0) counters[k].clear();
  }
  for (int row = first; row < end; row += kRowBlock) {
    const RankInterval* rows = work.intervals + row;
    const RankInterval& last = rows[kRowBlock - 1];
    const bool inside_band =
        last.first <= start && std::min(rows[0].end, last.end) >= start + tile_width();
    Bits alive[kRowBlock];
#pragma GCC unroll 16
    for (Bits& columns : alive) columns = hn::Set(d, ~0U);
    for (int k = inside_band && (counted & 1) == 0 ? 1 : 0; k < depth; ++k) {
      const auto narrow = [&alive, table = tables[k], samples = rows + k * pitch](int i) HWY_ATTR
          __attribute__((always_inline)) {
            return alive[i] = hn::And(alive[i], table.within(samples[i]));
          };
      if ((counted >> k & 1) != 0) {
        counters[k].add(narrow);
      } else {
#pragma GCC unroll 16
        for (int i = 0; i < kRowBlock; ++i) narrow(i);
      }
    }
  }
  for (int k = 0; k < depth; ++k) {
    if ((counted >> k & 1) != 0) counters[k].read(accumulate, work.counts + k * pitch + start);
  }
}

void count_tile(const PrefixTable* tables, std::uint32_t start, int length, const TilePass& work,
                std::size_t pitch) {
  constexpr int kMostRows = BitCounters::kMostRows;
  const auto rows_while = [&](const auto& holds) {
    return static_cast<int>(std::partition_point(work.intervals, work.intervals + length, holds) -
                            work.intervals);
  };
  const std::uint32_t stop = start + tile_width();
  const int first = rows_while([&](const RankInterval& row) { return row.end <= start; });
  const int end = rows_while([&](const RankInterval& row) { return row.first < stop; });
  int row = first;
  do {
    count_rows(tables, start, work, pitch, row, std::min(end, row + kMostRows), row > first);
    row += kMostRows;
  } while (row < end);
}

}  // namespace

void count_tiles(const RankedSeries& columns, int delay, int depth,
                 std::span<const TilePass> passes, const TileScratch& scratch) {
  const std::uint32_t length = columns.length();
  const std::uint32_t width = tile_width();
  const std::size_t pitch = scratch.pitch;
  const auto members = [&](int k) { return scratch.members.data() + k * pitch; };
  const auto ends = [&](int k) { return scratch.member_ends.data() + k * (pitch / kRowBlock); };

  // By its first sample every tile is in order already, so one table slides along with the tiles.
  const PrefixTable sliding = {scratch.tables.data(), scratch.entries.data()};
  const std::uint32_t last_start = (length - 1) / width * width;
  fill_table(sliding, width, last_start + std::max(length, width),
             [&](std::uint32_t i) { return Member{last_start + i, i}; });
  PrefixTable tables[kLongestTemplate];
  for (int k = 1; k < depth; ++k) {
    tables[k] = {sliding.words + k * TileScratch::kTableWords, sliding.entries + (k + 1) * pitch};
    deal_members(columns, k * delay, members(k), ends(k));
  }

  for (std::uint32_t start = 0; start < length; start += width) {
    tables[0] = {sliding.words, sliding.entries + (last_start - start)};
    for (int k = 1; k < depth; ++k) {
      const Member* own = members(k) + start;
      fill_table(tables[k], ends(k)[start / width] - start, length,
                 [own](std::uint32_t i) { return own[i]; });
    }
    for (const TilePass& pass : passes) count_tile(tables, start, columns.length(), pass, pitch);
  }
}

// The sum of logarithms is the logarithm of a product, whose exponent is kept apart.
MatchCounts::Answer sum_counts(const std::uint32_t* counts, int series_length) {
  constexpr int kFactors = 32;  // Of under 2^31 each, so that their product is finite.
  const hn::CappedTag<double, kMostWords / 2> d;
  const hn::Rebind<std::int32_t, decltype(d)> narrow;
  const hn::RebindToUnsigned<decltype(d)> bits;
  const int lanes = hn::Lanes(d);
  const auto one = hn::Set(d, 1);
  auto pairs = hn::Zero(d), matched = pairs, product = one;
  auto exponent = hn::Zero(bits);
  for (int at = 0; at < series_length;) {
    for (const int end = std::min(series_length, at + kFactors * lanes); at < end; at += lanes) {
      const auto* next = reinterpret_cast<const std::int32_t*>(counts + at);
      const auto count = hn::PromoteTo(d, hn::LoadU(narrow, next));
      pairs = hn::Add(pairs, count);
      matched = hn::Add(matched, hn::Min(count, one));
      product = hn::Mul(product, hn::Max(count, one));
    }
    const auto excess =
        hn::ShiftRight<52>(hn::Sub(hn::BitCast(bits, product), hn::BitCast(bits, one)));
    exponent = hn::Add(exponent, excess);
    product = hn::BitCast(d, hn::Sub(hn::BitCast(bits, product), hn::ShiftLeft<52>(excess)));
  }
  HWY_ALIGN double mantissas[kMostWords / 2];
  hn::Store(product, d, mantissas);
  double mantissa = 1;
  for (int lane = 0; lane < lanes; ++lane) mantissa *= mantissas[lane];
  const auto whole = static_cast<std::int64_t>(hn::GetLane(hn::SumOfLanes(bits, exponent)));
  return {.pairs = std::llround(hn::GetLane(hn::SumOfLanes(d, pairs))),
          .matched_templates = std::llround(hn::GetLane(hn::SumOfLanes(d, matched))),
          .log2_sum = whole * MatchCounts::kLogUnit +
                      std::llround(std::log2(mantissa) * MatchCounts::kLogUnit)};
}

}  // namespace eegsweep::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace eegsweep::kernels {

HWY_EXPORT(count_tiles);
HWY_EXPORT(sum_counts);

void count_tiles(const RankedSeries& columns, int delay, int depth,
                 std::span<const TilePass> passes, const TileScratch& scratch) {
  HWY_DYNAMIC_DISPATCH(count_tiles)(columns, delay, depth, passes, scratch);
}

MatchCounts::Answer sum_counts(const std::uint32_t* counts, int series_length) {
  return HWY_DYNAMIC_DISPATCH(sum_counts)(counts, series_length);
}

}  // namespace eegsweep::kernels
#endif
