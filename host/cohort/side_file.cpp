#include "host/cohort/side_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "host/spec/words.hpp"
#include "io/recordings/duration.hpp"
#include "io/recordings/open_recording.hpp"
#include "io/recordings/text/column_roles.hpp"
#include "io/text/units.hpp"

namespace eegsweep {
namespace {

std::optional<std::size_t> first_found(const io::Table& table,
                                       std::initializer_list<const char*> headers) {
  for (const char* header : headers) {
    if (const auto column = table.find(header)) return column;
  }
  return std::nullopt;
}

std::optional<std::size_t> label_column(const io::Table& table,
                                        const std::set<std::optional<std::size_t>>& taken) {
  if (const auto column = first_found(table, {"trial_type", "label", "event", "description",
                                              "annotation", "type", "stage", "name", "value"})) {
    return column;
  }
  for (std::size_t column = 0; column < table.headers().size(); ++column) {
    if (!taken.contains(column)) return column;
  }
  return std::nullopt;
}

/// Moves a recording's times to another's start. Midnight is what a blanked header says.
void align_to(io::Recording& side, std::optional<double> start_clock_s) {
  if (start_clock_s.value_or(0) == 0 || side.start_clock_s.value_or(0) == 0) return;
  const double later_s = std::remainder(*side.start_clock_s - *start_clock_s, 86400);
  for (io::Event& event : side.events) event.onset_s += later_s;
  for (io::Track& track : side.tracks) {
    for (double& time_s : track.times_s) time_s += later_s;
  }
  for (io::Channel& channel : side.channels) {
    for (io::Segment& segment : channel.segments) segment.start_s += later_s;
  }
}

}  // namespace

SideFile::SideFile(const std::filesystem::path& file, const io::Recording& owner,
                   const io::TableOptions& options)
    : name_(file.string()),
      start_clock_s_(owner.start_clock_s),
      duration_s_(io::end_seconds(owner)) {
  const std::set<std::string> recordings = {".edf", ".bdf", ".rec",   ".vhdr", ".set", ".hea",
                                            ".mat", ".npy", ".vital", ".r2a",  ".spa"};
  if (recordings.contains(lowercase(file.extension().native()))) {
    recording = io::open_recording(file);
    align_to(*recording, start_clock_s_);
  } else {
    table = io::Table::read(file, options);
  }
}

std::optional<std::size_t> SideFile::stated_time_column() const {
  const std::vector<std::string>& headers = table.value().headers();
  if (!table->has_header())
    return headers.size() > 1 ? std::optional<std::size_t>(0) : std::nullopt;
  if (const auto column = first_found(
          *table, {"time", "onset", "start", "t", "seconds", "second", "secs", "sec", "clock"})) {
    return column;
  }
  for (std::size_t column = 0; column < headers.size(); ++column) {
    const std::string header = lowercase(headers[column]);
    if (header.starts_with("time") || header.starts_with("onset") || header.starts_with("start") ||
        (column == 0 && header.find("time") != std::string::npos)) {
      return column;
    }
  }
  return std::nullopt;
}

std::optional<std::size_t> SideFile::time_column() const {
  if (const auto column = stated_time_column()) return column;
  const std::vector<std::string>& headers = table.value().headers();
  if (headers.size() > 1 && (io::names_time(headers[0]) || io::seconds_in(headers[0]))) return 0;
  return std::nullopt;
}

std::vector<double> SideFile::times_s() const {
  const auto column = time_column();
  if (!column) {
    throw std::runtime_error(fmt::format(
        "{} has no column of times; it has {}. Head one 'time' or 'onset'. For a track of evenly "
        "spaced values, set `every` instead.",
        name_, join(table.value().headers())));
  }
  return table.value().times(*column, start_clock_s_, duration_s_);
}

std::vector<io::Event> SideFile::events() const {
  if (!table) return recording.value().events;
  const std::size_t count = table->row_count();
  if (count == 0) return {};
  const bool bare = !table->has_header();
  const auto onsets = bare ? table->times(0, start_clock_s_, duration_s_) : times_s();
  auto duration = first_found(*table, {"duration", "duration_s", "dur", "length"});
  if (bare && table->headers().size() > 1 && table->is_mostly_numeric(1)) duration = 1;
  const auto end = first_found(*table, {"end", "end_s", "stop", "offset"});
  std::vector<double> durations = duration ? table->times(*duration) : std::vector<double>(count);
  if (end && !duration) {
    std::ranges::transform(table->times(*end, start_clock_s_, duration_s_), onsets,
                           durations.begin(), std::minus());
  }
  const auto label = label_column(*table, {time_column().value_or(0), duration, end});

  std::vector<io::Event> events;
  events.reserve(count);
  for (std::size_t row = 0; row < count; ++row) {
    if (std::isnan(onsets[row])) continue;
    if (durations[row] < 0) {
      throw std::runtime_error(fmt::format(
          "{}: this event ends before it starts. Correct its times.", table->place(row)));
    }
    const bool named = label && !table->is_missing(row, *label);
    events.push_back({onsets[row], std::isnan(durations[row]) ? 0 : durations[row],
                      std::string(named ? table->cell(row, *label) : "event")});
  }
  return events;
}

std::vector<std::string> SideFile::repairs() const {
  std::vector<std::string> repairs = table ? table->repairs() : recording.value().repairs;
  for (std::string& repair : repairs) repair = fmt::format("in {}: {}", name_, repair);
  return repairs;
}

}  // namespace eegsweep
