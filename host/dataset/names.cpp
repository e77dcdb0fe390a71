#include "host/dataset/names.hpp"

#include <algorithm>

#include "host/spec/words.hpp"

namespace eegsweep {

std::optional<std::size_t> find_name(const std::vector<std::string>& names, std::string_view name) {
  const std::string wanted = lowercase(name);
  auto found = std::ranges::find(names, name);
  if (found == names.end()) found = std::ranges::find(names, wanted, lowercase);
  if (found == names.end()) {
    found = std::ranges::find(names, wanted, [](std::string_view known) {
      return lowercase(trimmed(known.substr(0, known.find_first_of("(["))));
    });
  }
  if (found == names.end() || name.empty()) return std::nullopt;
  return found - names.begin();
}

}  // namespace eegsweep
