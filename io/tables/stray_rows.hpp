#pragma once

#include <optional>

#include "io/tables/layout.hpp"

namespace eegsweep::io {

/// Leaves out the rows among the values that are none, and notes each kind in the layout's repairs.
/// Rows above the values keep their places.
void leave_out_stray_rows(Grid& grid, std::optional<std::size_t> header, Layout& layout);

}  // namespace eegsweep::io
