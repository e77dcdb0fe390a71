#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/tables/grid.hpp"

namespace eegsweep::io {

/// Which rows of a grid are titles, header, units and values.
struct Layout {
  std::vector<std::string> titles;
  std::vector<std::string> headers;  ///< One for each column; empty where there is none.
  std::vector<std::string> units;    ///< Likewise.
  std::size_t first_row = 0;
  std::size_t end_row = 0;
  std::vector<std::string> repairs;
};

/// May mend the grid. Throws if a row of values is longer than the header, since its cells cannot
/// then be trusted.
Layout find_layout(Grid& grid, std::string_view source);

}  // namespace eegsweep::io
