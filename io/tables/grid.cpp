#include "io/tables/grid.hpp"

namespace eegsweep::io {

void Grid::rewrite(const std::function<Fate(std::size_t row, std::size_t column)>& fate_of) {
  Grid kept;
  kept.text.reserve(text.size());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const std::size_t cells_before = kept.cell_ends.size();
    for (std::size_t column = 0; column < length(row); ++column) {
      const Fate fate = fate_of(row, column);
      if (fate == Fate::drop) continue;
      if (fate == Fate::join) {
        kept.text += ' ';
      } else {
        kept.cell_ends.emplace_back();
        kept.after_one_blank.push_back(follows_one_blank(row, column));
      }
      kept.text += cell(row, column);
      kept.cell_ends.back() = kept.text.size();
    }
    if (kept.cell_ends.size() == cells_before) continue;
    kept.rows.push_back({static_cast<std::uint32_t>(kept.cell_ends.size()), rows[row].line});
  }
  text = std::move(kept.text);
  cell_ends = std::move(kept.cell_ends);
  after_one_blank = std::move(kept.after_one_blank);
  rows = std::move(kept.rows);
}

}  // namespace eegsweep::io
