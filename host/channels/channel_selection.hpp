#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/recordings/recording.hpp"

namespace eegsweep {

/// The channel of this name, in any letter case and padding, or at this place: "#1" is the first.
/// Nothing if there is none; throws if several have the name.
std::optional<std::size_t> find_channel(const io::Recording& recording, std::string_view name);

/// A channel as find_channel() finds it, or else a derived one: a difference "Fp1-Fp2", a sum
/// "C3+C4", or with "avg" for the mean of the good voltage channels at the same rate, "Cz-avg".
std::optional<io::Channel> try_select_channel(const io::Recording& recording,
                                              std::string_view spec);

/// Whether `spec` is "*-avg", which stands for channels_less_average().
bool means_each_less_average(std::string_view spec);
/// Each good voltage channel less the average, named "NAME-avg".
std::vector<io::Channel> channels_less_average(const io::Recording& recording);

/// The channels that `specs` name. With no specs, all that are not marked bad.
/// Throws, naming the file, if one is missing or there are none.
std::vector<io::Channel> select_channels(const io::Recording& recording,
                                         const std::vector<std::string>& specs);

/// Throws UsageError if neither the file nor the user has stated the channel's rate.
void require_rate(const io::Recording& recording, const io::Channel& channel);

}  // namespace eegsweep
