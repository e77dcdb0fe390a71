#include "kernels/symbolic/automaton_parse.hpp"

#include <gtest/gtest.h>

#include <random>

#include "tests/reference/symbolic.hpp"

namespace eegsweep::testing {
namespace {

int phrases_of(kernels::AutomatonParser& parser, const std::string& digits, int symbols) {
  kernels::SymbolPlanes text = {nullptr, static_cast<int>(digits.size()), symbols};
  std::vector<std::uint32_t> words(text.word_count());
  text.words = words.data();
  for (int at = 0; at < text.length; ++at) {
    for (int level = 0; level < digits[at] - '0'; ++level) {
      words[level * text.words_per_plane() + at / 32] |= 1U << at % 32;
    }
  }
  return parser.count_phrases(text);
}

TEST(AutomatonParser, CountsEqualTheLiteralParse) {
  std::mt19937 generator(1);
  kernels::AutomatonParser parser;
  for (int trial = 0; trial < 2000; ++trial) {
    const int symbols = 2 + trial % 2;
    const std::size_t length = 1 + generator() % 200;
    const std::size_t period = 1 + generator() % 12;
    const std::size_t fresh_one_in = 1 + generator() % 30;
    std::string digits;
    for (std::size_t at = 0; at < length; ++at) {
      const bool fresh = at < period || generator() % fresh_one_in == 0;
      digits += fresh ? static_cast<char>('0' + generator() % symbols) : digits[at - period];
    }
    ASSERT_EQ(phrases_of(parser, digits, symbols), reference::lz76_phrases(digits)) << digits;
  }
}

}  // namespace
}  // namespace eegsweep::testing
