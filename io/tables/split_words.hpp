#pragma once

#include <optional>

#include "io/tables/layout.hpp"

namespace eegsweep::io {

/// A row's cells, if words that follow each other count as one, and so do a date and its time.
std::size_t count_phrases(const Grid& grid, std::size_t row);

/// Where blanks part the cells they also part the words of "EEG Fz" or "eyes open". Joins those
/// again if that makes the header and the rows equally long, and notes any row that stays short.
void join_split_words(Grid& grid, std::optional<std::size_t> header, Layout& layout);

}  // namespace eegsweep::io
