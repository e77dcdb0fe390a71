#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace eegsweep {

/// The place of `name` as it is spelled; failing that, in any letter case; failing that, with a
/// unit in brackets after it.
std::optional<std::size_t> find_name(const std::vector<std::string>& names, std::string_view name);

}  // namespace eegsweep
