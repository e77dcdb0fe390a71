#include "host/sweep/cohort_sweep.hpp"

#include <algorithm>
#include <set>

#include "host/channels/channel_selection.hpp"
#include "host/runtime/version.hpp"
#include "host/spec/words.hpp"
#include "io/files/checksum.hpp"

namespace eegsweep {
namespace {

/// The channels that the settings ask of any recording, in the order they are first met.
std::vector<std::string> cohort_channels(const io::CohortReader& cohort,
                                         const std::vector<std::string>& specs) {
  std::vector<std::string> names;
  std::set<std::string> seen;
  const auto add = [&](const std::string& name) {
    if (seen.insert(lowercase(trimmed(name))).second) names.push_back(name);
  };
  const auto add_from_recordings = [&](const auto& channels_of) {
    for (std::size_t index = 0; index < cohort.recordings().size(); ++index) {
      for (const io::Channel& channel : channels_of(cohort.open(index))) {
        if (!channel.bad) add(channel.name);
      }
    }
  };
  if (specs.empty()) add_from_recordings([](const io::Recording& one) { return one.channels; });
  for (const std::string& spec : specs) {
    if (means_each_less_average(spec)) {
      add_from_recordings(channels_less_average);
    } else {
      add(spec);
    }
  }
  return names;
}

/// Scoring and fitting come after the sweep, so changing them leaves it up to date.
std::string sweep_fingerprint(const Study& study, const io::CohortReader& cohort) {
  std::string facts = version() + cohort.provenance().fingerprint;
  for (const char* section : {"clean", "reject", "epochs", "sweep"}) {
    facts += study.root.section(section).canonical();
  }
  return io::checksum(facts);
}

}  // namespace

CohortSweep::CohortSweep(const Study& study, const std::filesystem::path& cohort_file)
    : cohort_(cohort_file) {
  const SweepSettings settings = SweepSettings::from(study);
  sweep_ = Sweep::grid(settings, cohort_channels(cohort_, settings.channels));
  layout_ = {.provenance = {study.text, version(), "", sweep_fingerprint(study, cohort_)},
             .skipped = cohort_.skipped(),
             .features = sweep_.feature_names(),
             .reason_names = reason_names()};

  std::exception_ptr first_fault;
  std::vector<bool> present(sweep_.signals.size());
  for (std::size_t place = 0; place < cohort_.recordings().size(); ++place) {
    const io::RecordingInfo& info = cohort_.recordings()[place];
    const io::Recording recording = cohort_.open(place);
    SweptRecording swept;
    try {
      swept = SweptRecording::prepare(sweep_, recording);
    } catch (const std::exception& fault) {
      if (!first_fault) first_fault = std::current_exception();
      layout_.skipped.push_back({info.file, fault.what()});
      continue;
    }
    for (std::size_t signal = 0; signal < present.size(); ++signal) {
      if (swept.signals[signal]) present[signal] = true;
    }
    add_rows(recording, swept.cutting.epochs);
    layout_.recordings.push_back(info);
    places_.push_back(place);
  }
  if (places_.empty() && first_fault) std::rethrow_exception(first_fault);

  std::size_t first_feature = 0;
  for (std::size_t index = 0; index < present.size(); ++index) {
    const SweptSignal& signal = sweep_.signals[index];
    // A channel that was asked for by name, and that no recording has, is a slip of the pen.
    const bool named =
        signal.partner.empty() ? !settings.channels.empty() : !settings.pairs.empty();
    if (named && !present[index]) require_signal(signal, cohort_.open(places_.at(0)));
    first_features_.push_back(first_feature);
    first_feature += signal.cells->size();
  }
}

void CohortSweep::add_rows(const io::Recording& recording, const std::vector<Epoch>& epochs) {
  io::EpochRows& rows = layout_.epochs;
  const std::size_t first = rows.size();
  first_rows_.push_back(first);
  for (const Epoch& epoch : epochs) {
    rows.recording.push_back(static_cast<std::int32_t>(places_.size()));
    rows.start_s.push_back(epoch.start_s);
    rows.end_s.push_back(epoch.end_s);
    rows.window_s.push_back(epoch.window_s);
    rows.label.push_back(epoch.label);
  }
  for (const io::Track& track : recording.tracks) {
    std::vector<double>& values = rows.tracks[track.name];
    values.resize(first, NAN);
    for (const Epoch& epoch : epochs) values.push_back(track.value_at(epoch.reference_s));
  }
  for (auto& [name, values] : rows.tracks) values.resize(rows.size(), NAN);
}

std::vector<Task> CohortSweep::Walk::next() {
  if (signal_ == owner_.sweep_.signals.size()) {
    signal_ = 0;
    ++recording_;
  }
  if (recording_ >= owner_.places_.size()) return {};
  if (signal_ == 0) {
    swept_ =
        SweptRecording::prepare(owner_.sweep_, owner_.cohort_.open(owner_.places_[recording_]));
  }
  return make_tasks(owner_.sweep_, swept_, recording_, signal_++);
}

}  // namespace eegsweep
