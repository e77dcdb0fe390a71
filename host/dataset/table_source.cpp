#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/catalogue/catalogue.hpp"
#include "host/dataset/names.hpp"
#include "host/dataset/row_condition.hpp"
#include "host/dataset/sources.hpp"
#include "host/runtime/usage_error.hpp"
#include "host/spec/spec.hpp"
#include "host/spec/words.hpp"
#include "io/tables/table.hpp"

namespace eegsweep {
namespace {

/// Undoes FeatureName::label(). A channel's name may hold slashes, so the measure is the anchor.
io::FeatureName label_parts(std::string_view label) {
  const auto views = split(label, "/");
  const std::vector<std::string> parts(views.begin(), views.end());
  for (auto part = parts.begin(); part != parts.end(); ++part) {
    if (part - parts.begin() < 2) continue;
    if (std::ranges::count(catalogue(), spec_name(*part), &Measure::name) == 0) continue;
    return {join({part + 1, parts.end()}, "/"), join({parts.begin(), part - 1}, "/"), part[-1],
            *part};
  }
  return {};
}

bool has_columns(const io::Table& table, const std::vector<std::string>& names) {
  return std::ranges::all_of(names, [&](const std::string& name) {
    return std::ranges::count(table.headers(), name) > 0;
  });
}

bool is_wide_export(const io::Table& table) {
  return has_columns(table, {"recording", "subject", "start", "end", "window"}) &&
         std::ranges::any_of(table.headers(), [](const std::string& header) {
           return !label_parts(header).measure.empty();
         });
}

std::size_t column_named(const io::Table& table, const std::string& name, const std::string& file) {
  if (const auto column = find_name(table.headers(), name)) return *column;
  throw UsageError(
      fmt::format("{} has no column '{}'. {}", file, name, suggest(name, table.headers())));
}

/// A feature that is NaN throughout is still one, and a slip in a column must not hide it.
bool holds_numbers(const io::Table& table, std::size_t column) {
  if (table.is_mostly_numeric(column)) return true;
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    if (!table.is_missing(row, column) || table.cell(row, column).empty()) return false;
  }
  return true;
}

Variable table_variable(const io::Table& table, std::size_t column) {
  constexpr std::size_t kMostMixedClasses = 12;  // Such as sleep stages: 1, 2, 3, REM.
  const std::string& name = table.headers()[column];
  if (table.is_numeric(column)) return {name, table.numbers(column)};
  std::vector<std::string> cells = table.texts(column);
  for (std::size_t row = 0; row < cells.size(); ++row) {
    // "none" is a usual class of treatment.
    if (table.is_missing(row, column) && lowercase(cells[row]) != "none") cells[row].clear();
    // Undoes the apostrophe that keeps a spreadsheet from taking text for a formula.
    if (cells[row].starts_with('\'') && cells[row].find_first_of("=+-@") == 1)
      cells[row].erase(0, 1);
  }
  Variable variable = Variable::from_texts(name, cells);
  if (variable.classes.size() > kMostMixedClasses && table.is_mostly_numeric(column)) {
    return {name, table.numbers(column)};
  }
  return variable;
}

Rows table_rows(const io::Table& table, const DatasetOptions& options, const std::string& file) {
  const std::size_t count = table.row_count();
  Rows rows{.subject = std::vector<int>(count),
            .recording = std::vector<int>(count),
            .start_s = std::vector<double>(count, NAN),
            .window_s = std::vector<double>(count)};
  if (!options.time.empty()) rows.start_s = table.times(column_named(table, options.time, file));
  rows.end_s = rows.start_s;
  if (options.subject.empty() || options.subject == "none") return rows;

  const std::size_t column = column_named(table, options.subject, file);
  const std::vector<std::string> cells = table.texts(column);
  if (const auto blank = std::ranges::find(cells, ""); blank != cells.end()) {
    throw std::runtime_error(fmt::format("{}: {} is empty. Every row needs a subject.",
                                         table.place(blank - cells.begin()), options.subject));
  }
  rows.recording = rows.subject = number_cells(cells, rows.subject_names);
  rows.recording_names = rows.subject_names;
  return rows;
}

Rows exported_rows(const io::Table& table, const std::string& file) {
  const auto column = [&](const char* name) { return column_named(table, name, file); };
  Rows rows{.start_s = table.numbers(column("start")),
            .end_s = table.numbers(column("end")),
            .window_s = table.numbers(column("window"))};
  for (double& window_s : rows.window_s) {
    if (std::isnan(window_s)) window_s = 0;
  }
  rows.subject = number_cells(table.texts(column("subject")), rows.subject_names);
  rows.recording = number_cells(table.texts(column("recording")), rows.recording_names);
  return rows;
}

std::vector<bool> columns_with_a_role(const io::Table& table, const DatasetOptions& options) {
  std::vector<std::string> names = options.not_features;
  names.insert(names.end(), {options.subject, options.time});
  for (const std::string& text : options.where) names.push_back(RowCondition::parse(text).variable);
  std::vector<bool> has_role(table.headers().size());
  for (const std::string& name : names) {
    if (const auto column = find_name(table.headers(), name)) has_role[*column] = true;
  }
  return has_role;
}

}  // namespace

Dataset::Source table_source(const std::filesystem::path& file, const DatasetOptions& options) {
  const io::Table table = io::Table::read(file, options.table);
  Dataset::Source source{.name = file.string(), .variable_names = table.headers()};
  for (const std::string& repair : table.repairs()) {
    if (options.observer != nullptr) options.observer->warn(source.name + ": " + repair);
  }
  if (has_columns(table, {"channel", "band", "measure", "value"})) {
    throw std::runtime_error(fmt::format(
        "{} has a row for each value, but each feature needs a column. Use features.h5, or "
        "`eegsweep export --wide`.",
        source.name));
  }
  const bool exported = is_wide_export(table);
  source.rows =
      exported ? exported_rows(table, source.name) : table_rows(table, options, source.name);

  const std::vector<bool> has_role = columns_with_a_role(table, options);
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < has_role.size(); ++column) {
    const Feature feature{table.headers()[column], label_parts(table.headers()[column])};
    if (exported ? feature.parts.measure.empty()
                 : has_role[column] || !holds_numbers(table, column)) {
      continue;
    }
    source.features.push_back(feature);
    columns.push_back(column);
  }
  source.variable = [table](const std::string& name) {
    return table_variable(table, column_named(table, name, ""));
  };
  source.values = [table, columns, exported](std::size_t first, std::size_t count) {
    std::vector<double> values;
    values.reserve(count * table.row_count());
    for (std::size_t feature = first; feature < first + count; ++feature) {
      for (const double value : table.numbers(columns[feature])) {
        // Nine digits name a float32 exactly, so this restores the sweep's own value.
        values.push_back(exported ? static_cast<float>(value) : value);
      }
    }
    return values;
  };
  return source;
}

}  // namespace eegsweep
