#include <fmt/core.h>

#include <cmath>
#include <stdexcept>

#include "io/recordings/readers.hpp"
#include "io/recordings/stored_samples.hpp"
#include "io/recordings/text/channel_rows.hpp"
#include "io/recordings/text/column_roles.hpp"
#include "io/recordings/text/number_channel.hpp"
#include "io/recordings/time_axis.hpp"
#include "io/text/numbers.hpp"
#include "io/text/strings.hpp"
#include "io/text/units.hpp"

namespace eegsweep::io {
namespace {

/// Breaks `axis` where a counter, which may wrap around, shows that samples were lost.
void break_at_lost_samples(const std::vector<double>& counter, TimeAxis& axis) {
  std::vector<double> rises;
  double highest = 0;
  for (std::size_t i = 1; i < counter.size(); ++i) {
    if (counter[i] > counter[i - 1]) rises.push_back(counter[i] - counter[i - 1]);
    highest = std::max(highest, counter[i]);
  }
  if (rises.empty()) return;
  std::ranges::sort(rises);
  const double step = rises[rises.size() / 2];
  for (std::size_t i = 1; i < counter.size(); ++i) {
    const double rise = counter[i] - counter[i - 1];
    const double lost = std::floor((rise < 0 ? rise + highest + step : rise) / step) - 1;
    // Some boards wrap to 1, not to 0.
    if (lost < (rise < 0 ? 2 : 1) || !(lost < 1e12)) continue;
    axis.break_at(static_cast<std::int64_t>(i), axis.time_of(i + lost));
  }
}

class SampleTable {
 public:
  SampleTable(const Table& table, const RecordingFile& file)
      : table_(table), file_(file), roles_(find_column_roles(table)) {
    recording_.format = roles_.format;
    recording_.repairs = table.repairs();
    // A marker may have a row to itself, between the samples.
    for (std::size_t row = 0; row < table.row_count() && !roles_.markers.empty(); ++row) {
      const auto empty = [&](std::size_t column) { return table.cell(row, column).empty(); };
      if (std::ranges::all_of(roles_.signals, empty) &&
          !plain_number(table.cell(row, roles_.markers[0])) &&
          !std::ranges::all_of(roles_.markers, empty)) {
        marker_rows_.push_back(row);
      }
    }
  }

  Recording read() && {
    const auto count = static_cast<std::int64_t>(table_.row_count() - marker_rows_.size());
    if (count == 0 || roles_.signals.empty()) {
      refuse(file_.bytes.name(),
             "it holds no column of numbers. Check that this is the recording.");
    }
    check_channel_count(file_.bytes.name(), std::ssize(roles_.signals));
    const TimeAxis axis = find_axis(count);
    for (const std::size_t column : roles_.signals) add_channel(column, axis);
    for (const std::size_t column : axis.rate_hz > 0 ? roles_.markers : std::vector<std::size_t>())
      add_events(column, axis);
    for (const std::size_t column : roles_.words) {
      if (table_.is_missing(0, column)) continue;
      recording_.repairs.push_back(
          fmt::format("Left out '{}', which is not numbers.", excerpt(table_.headers()[column])));
    }
    return std::move(recording_);
  }

 private:
  std::vector<double> of_samples(std::vector<double> of_rows) const {
    std::size_t kept = 0;
    auto marker_row = marker_rows_.begin();
    for (std::size_t row = 0; row < of_rows.size(); ++row) {
      if (marker_row != marker_rows_.end() && *marker_row == row) {
        ++marker_row;
      } else {
        of_rows[kept++] = of_rows[row];
      }
    }
    of_rows.resize(kept);
    return of_rows;
  }

  std::string place_of_sample(std::size_t sample) const {
    for (const std::size_t row : marker_rows_) sample += row <= sample ? 1 : 0;
    return table_.place(sample);
  }

  TimeAxis find_axis(std::int64_t count) {
    TimeAxis axis{roles_.rate_hz.value_or(file_.options.rate_hz.value_or(0)), {{.count = count}}};
    // Where both are there, a counter shows lost samples better than times of arrival do.
    const bool by_counter = roles_.counter && (roles_.rate_hz || !roles_.time);
    if (roles_.time) {
      TimeColumn stamps = table_.time_column(*roles_.time);
      if (stamps.kind == TimeColumn::Kind::two_parts) table_.times(*roles_.time);  // Says why not.
      stamps.seconds = of_samples(std::move(stamps.seconds));
      if (!by_counter) {
        axis = fit_time_axis(std::move(stamps), {roles_.rate_hz, file_.options.rate_hz}, recording_,
                             [&](std::size_t sample) { return place_of_sample(sample); });
      } else if (stamps.kind != TimeColumn::Kind::bare_numbers && stamps.seconds.front() > 1) {
        recording_.start_clock_s = stamps.seconds.front();
      }
    }
    if (by_counter && axis.rate_hz > 0)
      break_at_lost_samples(of_samples(table_.numbers(*roles_.counter)), axis);
    if (!table_.has_header() && roles_.format == "text" &&
        (roles_.time == 0 || roles_.counter == 0)) {
      recording_.repairs.emplace_back(
          "Its first column rises evenly; took it as time, not as a channel.");
    }
    if (roles_.format == "Muse CSV" && axis.rate_hz < 50) {
      recording_.repairs.emplace_back(
          "Its rows are too far apart for EEG; set the app's recording interval to Constant.");
    }
    return axis;
  }

  void add_channel(std::size_t column, const TimeAxis& axis) {
    const std::string& header = table_.headers()[column];
    const Label label = split_label(header);
    const std::string stated_unit = table_.unit(column);
    // Other brackets are part of the name: "EEG (left)".
    const bool brackets_unit = label.bracketed.empty() || microvolts_in(label.bracketed);
    // Full-width brackets scale too, but studies know such a channel by its whole header.
    std::string name =
        brackets_unit && !header.ends_with("\uff09") ? std::string(label.name) : header;
    const bool is_title = words_of(header).size() > 4 || roles_.rate_hz;
    if (table_.headers().size() == 1 &&
        (!table_.has_header() || (is_title && contains_any(header, {" ", "=", ":"})))) {
      name = "signal";
    }
    const bool states_unit = brackets_unit ? !stated_unit.empty() : is_known_unit(stated_unit);
    recording_.channels.push_back(
        channel_of_numbers(name, of_samples(table_.numbers(column)),
                           states_unit ? std::string_view(stated_unit) : roles_.unit, axis));
  }

  /// An event starts wherever a marker changes to something other than 0 or nothing.
  void add_events(std::size_t column, const TimeAxis& axis) {
    std::string previous;
    for (std::size_t row = 0; row < table_.row_count(); ++row) {
      const std::string_view cell = table_.cell(row, column);
      const auto number = plain_number(cell);
      std::string label = number == 0 || spells_missing(cell) ? ""
                          : number                            ? fmt::format("{}", *number)
                                                              : std::string(cell);
      if (!label.empty() && label != previous) {
        const auto rows_before = std::ranges::lower_bound(marker_rows_, row) - marker_rows_.begin();
        recording_.events.push_back({.onset_s = axis.time_of(row - rows_before), .label = label});
      }
      previous = std::move(label);
    }
  }

  const Table& table_;
  const RecordingFile& file_;
  ColumnRoles roles_;
  std::vector<std::size_t> marker_rows_;
  Recording recording_;
};

}  // namespace

Recording read_text_recording(RecordingFile& file) {
  const Table table = Table::parse(file.bytes.all(), file.bytes.name(), file.options.text);
  if (table.row_count() == 0)
    refuse(file.bytes.name(), "it holds no samples. Check that it was saved in full.");
  if (has_channels_in_rows(table)) return read_rows_as_channels(table, file);
  return SampleTable(table, file).read();
}

bool starts_like_samples(std::string_view start) {
  const Table table = Table::parse(std::string(start), "", {.decimal = ','});
  if (table.row_count() == 0) return false;
  if (has_channels_in_rows(table)) return table.is_mostly_numeric(1);
  const ColumnRoles roles = find_column_roles(table);
  if (roles.format != "text") return true;
  for (const std::string& header : table.headers()) {
    if (is_one_of(fold(split_label(header).name),
                  {"file", "subject", "participant_id", "onset", "duration"}))
      return false;
  }
  // A row a second or fewer is a trend, such as BIS.
  const auto seconds = [&](std::size_t row) {
    return plain_number(table.cell(row, *roles.time)).value_or(NAN);
  };
  const bool slow = roles.time && table.row_count() < 5000 && table.row_count() > 1 &&
                    !contains_any(fold(table.headers()[*roles.time]), {"ms", "milli"}) &&
                    seconds(1) - seconds(0) >= 1 && seconds(0) < 1e11;
  const bool keyed_by_text = !roles.words.empty() && roles.words.front() == 0;
  return !slow && !keyed_by_text && !roles.signals.empty() &&
         table.is_mostly_numeric(roles.signals.front());
}

}  // namespace eegsweep::io
