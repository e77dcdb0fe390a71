#pragma once

#include <vector>

#include "host/cohort/source.hpp"
#include "host/runtime/observer.hpp"
#include "io/tables/table.hpp"

namespace eegsweep {

/// A source for each row of the table that `settings` names. Paths in it are relative to the table,
/// or else to the data folder. An empty cell takes the [cohort] section's setting.
std::vector<Source> read_cohort_table(const CohortSettings& settings, Observer& observer);

/// A column as text, with any numbers spelled with a point and missing ones empty.
std::vector<std::string> covariate_cells(const io::Table& table, std::size_t column);

}  // namespace eegsweep
