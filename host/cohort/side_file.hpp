#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "io/recordings/recording.hpp"
#include "io/tables/table.hpp"

namespace eegsweep {

/// A file that tells more of a recording: a table, or another recording, such as a hypnogram in
/// EDF+. Its times are set against the recording that it belongs to.
class SideFile {
 public:
  SideFile(const std::filesystem::path& file, const io::Recording& owner,
           const io::TableOptions& options);

  /// Exactly one of these two is set.
  std::optional<io::Table> table;
  std::optional<io::Recording> recording;

  /// Of the table: by its header, or the first of several columns without one.
  std::optional<std::size_t> stated_time_column() const;
  /// Else a first column such as "Elapsed" or "minutes".
  std::optional<std::size_t> time_column() const;
  /// Of the table's rows. Throws if it has no time column.
  std::vector<double> times_s() const;
  std::vector<io::Event> events() const;
  std::vector<std::string> repairs() const;

 private:
  std::string name_;
  std::optional<double> start_clock_s_;
  double duration_s_ = 0;
};

}  // namespace eegsweep
