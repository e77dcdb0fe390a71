#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace eegsweep::io {

/// The cells of a file, before anything is known of its titles, header or types. Rows may differ in
/// length; blank ones are left out. A cell costs four bytes beyond its text.
struct Grid {
  struct Row {
    std::uint32_t end_cell;
    std::uint32_t line;  ///< Counted from 1.
  };
  struct Comment {
    std::string text;  ///< Without its leading # or %.
    std::uint32_t line;
  };

  std::string text;  ///< Every cell, trimmed, back to back.
  std::vector<std::uint32_t> cell_ends;
  /// For each cell, where blanks are the delimiter: whether just one lies before it.
  std::vector<bool> after_one_blank;
  std::vector<Row> rows;
  std::vector<Comment> comments;
  /// Lines that held delimiters and nothing else.
  std::vector<std::uint32_t> emptied_lines;
  /// ' ' for runs of blanks, '\n' for a single column, 0 for a spreadsheet.
  char delimiter = 0;
  bool ends_within_line = false;

  std::size_t first_cell(std::size_t row) const { return row == 0 ? 0 : rows[row - 1].end_cell; }
  std::size_t length(std::size_t row) const { return rows[row].end_cell - first_cell(row); }

  /// Empty beyond the end of the row.
  std::string_view cell(std::size_t row, std::size_t column) const {
    if (column >= length(row)) return {};
    const std::size_t index = first_cell(row) + column;
    const std::size_t begin = index == 0 ? 0 : cell_ends[index - 1];
    return {text.data() + begin, cell_ends[index] - begin};
  }

  /// The length of a row without the empty cells at its end.
  std::size_t used_length(std::size_t row) const {
    std::size_t used = length(row);
    while (used > 0 && cell(row, used - 1).empty()) --used;
    return used;
  }

  bool follows_one_blank(std::size_t row, std::size_t column) const {
    return delimiter == ' ' && after_one_blank[first_cell(row) + column];
  }

  /// A cell may join the one before it in its row, with a blank between them.
  enum class Fate { keep, join, drop };
  /// A row whose cells are all dropped is gone.
  void rewrite(const std::function<Fate(std::size_t row, std::size_t column)>& fate_of);
};

}  // namespace eegsweep::io
