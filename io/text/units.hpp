#pragma once

#include <optional>
#include <string_view>

namespace eegsweep::io {

/// How many microvolts one `unit` is; nothing if it is not a voltage.
std::optional<double> microvolts_in(std::string_view unit);

/// How many seconds one `unit` is; nothing if it is not a time.
std::optional<double> seconds_in(std::string_view unit);

/// Whether it is one of those, or another unit that is usual in tables of patients and monitors.
bool is_known_unit(std::string_view text);

}  // namespace eegsweep::io
