#include "host/cohort/pack.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "host/cohort/list_sources.hpp"
#include "host/cohort/prepare.hpp"
#include "host/cohort/shortlist.hpp"
#include "host/cohort/signal_survey.hpp"
#include "host/runtime/version.hpp"
#include "io/files/checksum.hpp"
#include "io/files/damaged_file.hpp"
#include "io/files/staged_file.hpp"
#include "io/recordings/duration.hpp"
#include "io/stores/cohort_writer.hpp"

namespace eegsweep {
namespace {

/// Gives each source its checksum, which stays empty if it cannot be read. Returns the cohort's.
std::string fingerprint_sources(std::vector<Source>& sources, const CohortSettings& settings,
                                Observer& observer) {
  std::string facts = version();
  double done = 0;
  for (Source& source : sources) {
    io::RecordingInfo& info = source.info;
    try {
      info.checksum = source_checksum(source, settings);
    } catch (const std::runtime_error& error) {
      facts += error.what();
    }
    facts += fmt::format("\n{}\n{}\n{}\n{}\n", info.name, info.file, info.subject, info.checksum);
    for (const auto& [name, value] : info.covariates) facts += fmt::format("{}={}\n", name, value);
    observer.progress("checking files", ++done, static_cast<double>(sources.size()));
  }
  return io::checksum(facts);
}

/// Damage shows only in the part that is read.
void read_through(const io::CohortReader& cohort) {
  constexpr std::int64_t kPiece = 1 << 18;
  std::vector<float> piece;
  for (std::size_t index = 0; index < cohort.recordings().size(); ++index) {
    for (const io::Channel& channel : cohort.open(index).channels) {
      for (std::int64_t first = 0; first < channel.sample_count(); first += kPiece) {
        piece.resize(std::min(kPiece, channel.sample_count() - first));
        channel.read(first, piece);
      }
    }
  }
}

/// A damaged file is packed anew. Another kind of file, or a newer one, is not ours to replace.
bool holds_cohort(const std::filesystem::path& file, const std::string& fingerprint,
                  Observer& observer) {
  if (!std::filesystem::is_regular_file(file) || std::filesystem::is_empty(file)) return false;
  try {
    const io::CohortReader cohort(file);
    if (cohort.provenance().fingerprint != fingerprint) return false;
    read_through(cohort);
    return true;
  } catch (const io::DamagedFile&) {
    observer.warn(fmt::format("{} is damaged, and is packed again.", file.string()));
    return false;
  }
}

/// Packs one recording after another, and keeps what is to be said of them all.
class Packer {
 public:
  Packer(const std::filesystem::path& file, const CohortSettings& settings)
      : settings_(settings), writer_(file) {}

  void add(const Source& source) {
    io::Recording recording;
    try {
      recording = prepare_recording(source, settings_);
    } catch (const std::runtime_error& error) {
      skipped_.push_back({source.info.file, error.what()});
      return;
    }
    if (settings_.channels.empty()) spell_as_before(recording.channels);
    const SignalSurvey::Tallies tallies = SignalSurvey::watch(recording);
    try {
      writer_.add(source.info, recording);
    } catch (const io::UnreadableSamples& error) {
      skipped_.push_back({source.info.file, error.what()});
      return;
    }
    ++packed_count_;
    survey_.add(source.info.name, tallies);
    for (const std::string& repair : recording.repairs)
      repaired_[repair].push_back(source.info.file);
    for (const TrackSettings& track : settings_.tracks) {
      if (std::ranges::count(recording.tracks, track.name, &io::Track::name) == 0) {
        lacking_track_[track.name].push_back(source.info.name);
      }
    }
  }

  void commit(const io::Provenance& provenance, Observer& observer) {
    if (packed_count_ == 0) {
      const std::string& reason = skipped_.front().reason;
      throw std::runtime_error(
          skipped_.size() == 1
              ? reason
              : fmt::format("none of the {} recordings can be packed. The first: {}",
                            skipped_.size(), reason));
    }
    for (const TrackSettings& track : settings_.tracks) {
      const std::vector<std::string>& names = lacking_track_[track.name];
      if (names.size() == packed_count_) {
        throw std::runtime_error(fmt::format(
            "[cohort.tracks.{}]: no recording has a column, track or channel '{}'. `eegsweep info "
            "FILE` lists what one holds; give that name as `source`.",
            track.name, track.source));
      }
      if (!names.empty()) {
        observer.warn(fmt::format("there is no track '{}' for {}.", track.name, shortlist(names)));
      }
    }
    writer_.commit(provenance, skipped_);
    for (const auto& [repair, files] : repaired_) observer.warn(shortlist(files) + ": " + repair);
    survey_.report(observer);
  }

 private:
  /// "FP1" in one file and "Fp1" in another are one channel.
  void spell_as_before(std::vector<io::Channel>& channels) {
    for (io::Channel& channel : channels) {
      const std::string& before =
          spellings_.emplace(lowercase(channel.name), channel.name).first->second;
      if (std::ranges::count(channels, before, &io::Channel::name) == 0) channel.name = before;
    }
  }

  const CohortSettings& settings_;
  io::CohortWriter writer_;
  SignalSurvey survey_;
  std::size_t packed_count_ = 0;
  std::vector<io::SkippedRecording> skipped_;
  std::map<std::string, std::string> spellings_;
  std::map<std::string, std::vector<std::string>> repaired_;
  std::map<std::string, std::vector<std::string>> lacking_track_;
};

PackResult summarise_cohort(const io::CohortReader& cohort) {
  PackResult result{.skipped = cohort.skipped(), .recording_count = cohort.recordings().size()};
  std::set<std::string> subjects;
  for (std::size_t index = 0; index < result.recording_count; ++index) {
    subjects.insert(cohort.recordings()[index].subject);
    result.duration_s += io::recorded_seconds(cohort.open(index));
  }
  result.subject_count = subjects.size();
  return result;
}

}  // namespace

void check_cohort_section(const Study& study) { read_cohort_settings(study); }

PackResult pack(const Study& study, const std::filesystem::path& cohort_file, Observer& observer) {
  const auto started = std::filesystem::file_time_type::clock::now();
  const CohortSettings settings = read_cohort_settings(study);
  std::vector<Source> sources = list_sources(settings, observer);
  const std::string fingerprint = fingerprint_sources(sources, settings, observer);
  const bool up_to_date = holds_cohort(cohort_file, fingerprint, observer);
  if (!up_to_date) {
    Packer packer(cohort_file, settings);
    double done = 0;
    for (const Source& source : sources) {
      observer.progress("packing", done++, static_cast<double>(sources.size()));
      packer.add(source);
    }
    observer.progress("packing", done, done);
    packer.commit({study.text, version(), "", fingerprint}, observer);
    io::remove_staged_files(cohort_file, started);
  }
  PackResult result = summarise_cohort(io::CohortReader(cohort_file));
  result.up_to_date = up_to_date;
  for (const auto& [file, reason] : result.skipped) {
    observer.warn(fmt::format("skipped {}: {}", file, reason));
  }
  return result;
}

}  // namespace eegsweep
