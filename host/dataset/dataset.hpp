#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "host/dataset/variable.hpp"
#include "host/runtime/observer.hpp"
#include "io/stores/feature_store.hpp"
#include "io/tables/table_options.hpp"

namespace eegsweep {

struct Feature {
  std::string name;
  io::FeatureName parts;  ///< All empty for a table's own column.
};

/// Whose each row is, and when. Every vector but the names has an entry for each row.
struct Rows {
  /// Indexes `subject_names`, which holds only those that occur. Where subjects are not known,
  /// there are no names and every entry is 0.
  std::vector<int> subject;
  std::vector<std::string> subject_names;
  /// Likewise. In a plain table a subject's rows are one recording.
  std::vector<int> recording;
  std::vector<std::string> recording_names;
  std::vector<double> start_s;  ///< NaN where not known.
  std::vector<double> end_s;
  std::vector<double> window_s;  ///< 0 for whole recordings and plain tables.

  std::size_t size() const { return subject.size(); }
  bool has_subjects() const { return !subject_names.empty(); }
};

struct DatasetOptions {
  /// The column or covariate that names the subject. Empty: a sweep's own subjects, and none for a
  /// plain table. "none": rows are independent.
  std::string subject;
  /// A plain table's column of times.
  std::string time;
  /// Columns of a table that are not features: the target and any covariates in use.
  std::vector<std::string> not_features;
  /// Names or patterns with `*` of the features to keep; empty for all.
  std::vector<std::string> features;
  /// Conditions that a row must all meet: "group=Z,O", "label!=awake", "bis>=40", "start<600".
  std::vector<std::string> where;
  io::TableOptions table;
  /// Is warned of what was left out of a table.
  Observer* observer = nullptr;
};

/// One view of features.h5 or of any table: features by rows, and variables by name.
/// Copies are cheap, and safe to use from several threads.
class Dataset {
 public:
  /// What a dataset is a view of.
  struct Source {
    std::string name;  ///< For messages.
    std::vector<Feature> features;
    Rows rows;
    std::vector<std::string> variable_names;
    /// Is given one of `variable_names`.
    std::function<Variable(const std::string& name)> variable;
    /// All rows of `count` features, one feature after another.
    std::function<std::vector<double>(std::size_t first, std::size_t count)> values;
  };

  explicit Dataset(Source source);
  /// features.h5, a run's folder, or a table. In a table every numeric column that has no other
  /// role is a feature; in one from `export --wide`, those that the sweep computed.
  static Dataset open(const std::filesystem::path& file, const DatasetOptions& options = {});

  const std::string& name() const;
  const std::vector<Feature>& features() const;
  /// By name, or by a pattern that matches only one. Throws UsageError otherwise.
  std::size_t find_feature(const std::string& name) const;
  const Rows& rows() const;
  std::size_t row_count() const { return rows().size(); }

  /// Tracks, covariates, `label`, `subject`, `recording`, `start`, `end`; or a table's columns.
  const std::vector<std::string>& variable_names() const;
  /// In any letter case. Throws UsageError, with the nearest name, if there is none.
  Variable variable(const std::string& name) const;

  /// The values of `count` features from `first`, one feature after another; NaN where undefined.
  /// Only these are in memory, so read a large sweep a block at a time.
  std::vector<double> values(std::size_t first, std::size_t count = 1) const;

  /// The window lengths that occur, ascending. Rows of different lengths are not comparable.
  std::vector<double> windows_s() const;
  /// Throws UsageError if no row has this window length.
  Dataset with_window(double window_s) const;
  /// These rows of this view, in this order.
  Dataset with_rows(const std::vector<std::size_t>& rows) const;
  Dataset with_features(const std::vector<std::size_t>& features) const;
  /// Applies the subject, features and conditions of `options`, as open() does.
  Dataset narrowed(const DatasetOptions& options) const;

 private:
  struct View;
  explicit Dataset(std::shared_ptr<const View> view) : view_(std::move(view)) {}

  std::shared_ptr<const View> view_;
};

}  // namespace eegsweep
