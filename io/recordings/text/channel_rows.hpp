#pragma once

#include "io/recordings/readers.hpp"
#include "io/tables/table.hpp"

namespace eegsweep::io {

/// A single line of numbers, or far more columns than rows, is a channel on each line.
bool has_channels_in_rows(const Table& table);
Recording read_rows_as_channels(const Table& table, const RecordingFile& file);

}  // namespace eegsweep::io
