#pragma once

#include "io/tables/layout.hpp"

namespace eegsweep::io {

/// Where blanks part the cells they also part the words of "EEG Fz" or "eyes open". Joins those
/// again if that makes the header and the rows equally long, and notes any row that stays short.
void join_split_words(Grid& grid, std::size_t header, Layout& layout);

}  // namespace eegsweep::io
