#include "host/channels/channel_selection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/runtime/usage_error.hpp"
#include "host/spec/words.hpp"

namespace eegsweep {
namespace {

constexpr std::string_view kAverage = "avg";

struct Term {
  const io::Channel* channel;
  double weight;
};
using Terms = std::vector<Term>;

bool same_sampling(const io::Channel& a, const io::Channel& b) {
  return a.rate_hz == b.rate_hz && a.segments == b.segments;
}

bool is_good_voltage(const io::Channel& channel) {
  return !channel.bad && (channel.unit.empty() || channel.unit == "uV");
}

/// Adds the mean of the good voltage channels that were sampled like the first term, if any was.
bool add_average(const io::Recording& recording, double sign, Terms& terms) {
  const io::Channel& first = *terms.front().channel;
  const auto averaged = [&](const io::Channel& channel) {
    return is_good_voltage(channel) && same_sampling(channel, first);
  };
  const auto count = static_cast<double>(std::ranges::count_if(recording.channels, averaged));
  for (const io::Channel& channel : recording.channels) {
    if (averaged(channel)) terms.push_back({&channel, sign / count});
  }
  return count > 0;
}

/// The signed terms that `rest` spells, after `terms`. Names may hold signs themselves ("C3-A1"),
/// so every cut is tried, the longest name first.
std::optional<Terms> parse_terms(const io::Recording& recording, std::string_view rest, double sign,
                                 const Terms& terms) {
  for (std::size_t cut = rest.size(); cut > 0; --cut) {
    if (cut < rest.size() && rest[cut] != '-' && rest[cut] != '+') continue;
    const std::string_view name = trimmed(rest.substr(0, cut));
    Terms longer = terms;
    if (const auto index = find_channel(recording, name)) {
      longer.push_back({&recording.channels[*index], sign});
    } else if (lowercase(name) != kAverage || terms.empty() ||
               !add_average(recording, sign, longer)) {
      continue;
    }
    if (cut == rest.size()) return longer;
    if (auto whole =
            parse_terms(recording, rest.substr(cut + 1), rest[cut] == '-' ? -1 : 1, longer)) {
      return whole;
    }
  }
  return std::nullopt;
}

io::Channel combine(const io::Recording& recording, std::string_view name, const Terms& terms) {
  io::Channel derived = *terms.front().channel;
  derived.name = name;
  std::vector<std::pair<io::SampleReader, double>> sources;
  for (const Term& term : terms) {
    if (!same_sampling(*term.channel, derived)) {
      throw std::runtime_error(fmt::format(
          "{}: cannot derive '{}', because {} and {} differ in rate or length. Choose channels "
          "that were sampled alike.",
          recording.source, name, terms.front().channel->name, term.channel->name));
    }
    sources.emplace_back(term.channel->read, term.weight);
  }
  derived.read = [sources = std::move(sources)](std::int64_t first, std::span<float> out) {
    std::vector<double> sum(out.size());
    for (const auto& [read, weight] : sources) {
      read(first, out);
      for (std::size_t i = 0; i < out.size(); ++i) sum[i] += weight * out[i];
    }
    std::ranges::transform(sum, out.begin(), [](double x) { return static_cast<float>(x); });
  };
  return derived;
}

[[noreturn]] void fail_to_find(const io::Recording& recording, std::string_view spec) {
  std::vector<std::string> names;
  names.reserve(recording.channels.size());
  for (const io::Channel& channel : recording.channels) names.push_back(channel.name);
  throw std::runtime_error(fmt::format("{}: there is no channel '{}'. {}", recording.source, spec,
                                       suggest(spec, names)));
}

}  // namespace

std::optional<std::size_t> find_channel(const io::Recording& recording, std::string_view name) {
  name = trimmed(name);
  // Letter case decides only between channels that differ in nothing else.
  for (const bool exactly : {true, false}) {
    std::vector<std::string> places;
    std::size_t found = 0;
    for (std::size_t i = 0; i < recording.channels.size(); ++i) {
      const std::string_view other = trimmed(recording.channels[i].name);
      if (exactly ? other != name : lowercase(other) != lowercase(name)) continue;
      places.push_back(fmt::format("#{}", i + 1));
      found = i;
    }
    if (places.size() == 1) return found;
    if (places.size() > 1) {
      throw std::runtime_error(
          fmt::format("{}: the name '{}' is ambiguous, as {} channels have it. Choose one by its "
                      "place: {}.",
                      recording.source, name, places.size(), join(places, " or ")));
    }
  }
  // After the names, because a cohort stores a channel chosen as "#3" under that name.
  if (name.starts_with('#')) {
    const auto place = parse_number(name.substr(1));
    if (place && *place == std::floor(*place) && *place >= 1 &&
        *place <= static_cast<double>(recording.channels.size())) {
      return static_cast<std::size_t>(*place) - 1;
    }
  }
  return std::nullopt;
}

std::optional<io::Channel> try_select_channel(const io::Recording& recording,
                                              std::string_view spec) {
  if (const auto index = find_channel(recording, spec)) return recording.channels[*index];
  const auto terms = parse_terms(recording, trimmed(spec), 1, {});
  if (!terms) return std::nullopt;
  return combine(recording, trimmed(spec), *terms);
}

bool means_each_less_average(std::string_view spec) { return lowercase(trimmed(spec)) == "*-avg"; }

std::vector<io::Channel> channels_less_average(const io::Recording& recording) {
  std::vector<io::Channel> derived;
  for (const io::Channel& channel : recording.channels) {
    if (!is_good_voltage(channel)) continue;
    Terms terms = {{&channel, 1}};
    add_average(recording, -1, terms);
    derived.push_back(combine(recording, channel.name + "-avg", terms));
  }
  return derived;
}

std::vector<io::Channel> select_channels(const io::Recording& recording,
                                         const std::vector<std::string>& specs) {
  std::vector<io::Channel> selected;
  if (specs.empty()) {
    std::ranges::copy_if(recording.channels, std::back_inserter(selected),
                         [](const io::Channel& channel) { return !channel.bad; });
  }
  for (const std::string& spec : recording.channels.empty() ? std::vector<std::string>() : specs) {
    if (means_each_less_average(spec)) {
      std::ranges::move(channels_less_average(recording), std::back_inserter(selected));
    } else if (auto channel = try_select_channel(recording, spec)) {
      selected.push_back(std::move(*channel));
    } else {
      fail_to_find(recording, spec);
    }
  }
  if (selected.empty()) {
    throw std::runtime_error(
        fmt::format("{}: there are no signals to use in it. `eegsweep info` shows what it holds.",
                    recording.source));
  }
  return selected;
}

void require_rate(const io::Recording& recording, const io::Channel& channel) {
  if (channel.rate_hz > 0) return;
  throw UsageError(fmt::format(
      "{}: the file does not state its sampling rate. Give it with --rate HZ, or with rate in a "
      "study's [cohort].",
      recording.source));
}

}  // namespace eegsweep
