#include "kernels/symbolic/automaton_parse.hpp"

#include <algorithm>
#include <utility>

namespace eegsweep::kernels {
namespace {

/// A state stands for the substrings that end at the same places. It is a row of cells.
template <int kSymbols>
class SuffixAutomaton {
 public:
  static constexpr int kRow = kSymbols + 2;
  static constexpr int kNone = 0, kRoot = 1;

  /// `cells` has a row for each of kNone and kRoot, and two for each symbol to come.
  explicit SuffixAutomaton(std::int32_t* cells) : cells_(cells) { std::fill_n(cells, 2 * kRow, 0); }

  std::int32_t& next(int state, int symbol) { return row(state)[symbol]; }
  /// The length of the state's longest string.
  std::int32_t& longest(int state) { return row(state)[kSymbols]; }
  /// The state of the longest suffix that ends at more places.
  std::int32_t& link(int state) { return row(state)[kSymbols + 1]; }

  void append(int symbol) {
    const int added = states_++;
    std::fill_n(row(added), kSymbols, kNone);
    longest(added) = longest(whole_) + 1;
    int suffix = std::exchange(whole_, added);
    for (; suffix != kNone && next(suffix, symbol) == kNone; suffix = link(suffix)) {
      next(suffix, symbol) = added;
    }
    link(added) = suffix == kNone ? kRoot : split(suffix, symbol);
  }

 private:
  std::int32_t* row(int state) { return cells_ + static_cast<std::size_t>(state) * kRow; }

  /// The state whose longest string is that of `suffix` and then `symbol`, made if need be.
  int split(int suffix, int symbol) {
    const int shared = next(suffix, symbol);
    if (longest(shared) == longest(suffix) + 1) return shared;
    const int shorter = states_++;
    std::copy_n(row(shared), kRow, row(shorter));
    longest(shorter) = longest(suffix) + 1;
    link(shared) = shorter;
    for (; next(suffix, symbol) == shared; suffix = link(suffix)) next(suffix, symbol) = shorter;
    return shorter;
  }

  std::int32_t* cells_;
  int states_ = 2;
  int whole_ = kRoot;
};

template <int kSymbols>
int parse_with_automaton(const SymbolPlanes& text, std::vector<std::int32_t>& cells) {
  using Automaton = SuffixAutomaton<kSymbols>;
  cells.resize((2 * static_cast<std::size_t>(text.length) + 2) * Automaton::kRow);
  Automaton automaton(cells.data());
  int phrases = 0;
  int phrase = Automaton::kRoot;
  int phrase_length = 0;
  for (int at = 0; at < text.length; ++at) {
    const auto symbol = static_cast<int>((text.window(0, at) & 1) + (text.window(1, at) & 1));
    phrase = automaton.next(phrase, symbol);
    automaton.append(symbol);
    if (phrase == Automaton::kNone) {
      ++phrases;
      phrase = Automaton::kRoot;
      phrase_length = 0;
    } else if (++phrase_length <= automaton.longest(automaton.link(phrase))) {
      phrase = automaton.link(phrase);  // Its state has just been split.
    }
  }
  return phrases + (phrase_length > 0 ? 1 : 0);
}

}  // namespace

int AutomatonParser::count_phrases(const SymbolPlanes& text) {
  return text.symbols == 2 ? parse_with_automaton<2>(text, cells_)
                           : parse_with_automaton<3>(text, cells_);
}

}  // namespace eegsweep::kernels
