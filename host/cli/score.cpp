#include <algorithm>
#include <iostream>

#include "host/cli/command.hpp"
#include "host/runtime/usage_error.hpp"
#include "host/scoring/score_files.hpp"
#include "host/scoring/tables.hpp"
#include "host/spec/spec.hpp"
#include "host/spec/words.hpp"
#include "io/files/staged_file.hpp"

namespace eegsweep::cli {
namespace {

/// Without a target, a sweep starts from its own study's [score].
ScoreOptions score_defaults(const Invocation& given, const std::filesystem::path& input) {
  if (given.has("--target") || given.has("--states")) return {};
  if (const auto options = study_score_options(input)) return *options;
  throw UsageError("--target is required: the column, track or covariate to predict.");
}

ScoreOptions score_options_asked(const Invocation& given, const std::filesystem::path& input) {
  ScoreOptions options = score_defaults(given, input);
  options.target = given.text("--target").value_or(options.target);
  if (const auto list = given.text("--classes")) {
    const auto names = split(*list, ",");
    options.classes = {names.begin(), names.end()};
  }
  if (given.has("--stat")) options.stats = parse_statistics(given.texts("--stat"));
  if (given.has("--by")) options.by = given.texts("--by");
  options.data.subject = given.text("--subject").value_or(options.data.subject);
  options.data.time = given.text("--time").value_or("");
  if (given.has("--feature")) options.data.features = given.texts("--feature");
  if (given.has("--where")) options.data.where = given.texts("--where");
  if (const auto decimal = given.text("--decimal")) {
    if (*decimal != "point" && *decimal != "comma")
      throw UsageError("--decimal takes point or comma.");
    options.data.table.decimal = *decimal == "point" ? '.' : ',';
  }
  options.data.table.encoding = given.text("--encoding").value_or("");
  options.data.observer = &given.observer();
  options.permutations = given.integer("--permutations", 0).value_or(options.permutations);
  options.resamples = given.integer("--resamples", 0).value_or(options.resamples);
  options.seed = given.integer("--seed", 0).value_or(options.seed);
  options.states = given.text("--states").value_or("");
  options.compare = given.texts("--compare");
  if (const auto lags = given.text("--lags")) options.lags = expand_numbers(*lags, "--lags");
  options.check();
  return options;
}

std::string further_table(const Invocation& given, const Dataset& dataset,
                          const ScoreOptions& options, int threads) {
  if (given.has("--states"))
    return states_table(dataset, options.states, threads, given.observer());
  const Problem problem(dataset, options);
  problem.explain(given.observer());
  const auto table = given.has("--compare") ? comparison_table
                     : given.has("--lags")  ? lags_table
                                            : smith_table;
  return table(problem, threads, given.observer());
}

int run_score(const Invocation& given) {
  const std::filesystem::path input = given.texts("INPUT").back();
  const std::string output = given.text("--output").value_or("-");
  if (std::error_code ignored;
      std::filesystem::equivalent(input, output, ignored) ||
      std::filesystem::equivalent(input / "features.h5", output, ignored)) {
    throw UsageError("-o names the file that is being scored. Choose another.");
  }
  const std::vector<std::string> tables = {"--states", "--compare", "--lags", "--smith"};
  const auto further =
      std::ranges::count_if(tables, [&](const auto& name) { return given.has(name); });
  if (further > 1)
    throw UsageError("choose one of " + join(tables) + ": each prints its own table.");
  const int threads = given.compute_options().threads;
  const ScoreOptions options = score_options_asked(given, input);
  const Dataset dataset = options.open(input);

  if (further == 1) {
    const std::string table = further_table(given, dataset, options, threads);
    if (output == "-") {
      std::cout << table;
    } else {
      io::write_file(output, table);
    }
    return 0;
  }
  const Problem problem(dataset, options);
  const Scores scores = score_features(problem, threads, given.observer());
  if (output == "-") {
    std::cout << scores_table(problem, scores);
  } else {
    save_scores(problem, scores, output);
  }
  return 0;
}

}  // namespace

Command score_command() {
  return {
      .name = "score",
      .summary = "Rank features by how well they follow a target, and say what holds",
      .example =
          "eegsweep score results/features.h5 --target bis --stat pk,r2 --by group\n"
          "eegsweep score results/features.h5 --target group --classes Z,O --stat auc\n"
          "eegsweep score table.csv --target depth --subject patient --stat pk",
      .options =
          {
              {"INPUT", "", "features.h5, its folder, or any table", true},
              {"--target", "NAME",
               "The column, track or covariate; NAME:40,60 cuts it into ranges"},
              {"--subject", "NAME", "The column that says whose each row is, or none"},
              {"--stats,--stat", "LIST",
               "pk (default), auc, r2, pearson, spearman, sensitivity, specificity, mannwhitney, "
               "wilcoxon, kruskal",
               false, true},
              {"--classes", "LIST", "The target's classes to keep, lowest first"},
              {"--where", "TEST", "Keep rows such as group=A,B or 'bis>=40'", false, true},
              {"--features,--feature", "NAME", "Keep these features; * matches any text", false,
               true},
              {"--by", "NAME", "Also score within each class: group, subject, bis:40,60", false,
               true},
              {"--permutations", "N", "Draws for p and p_adjusted (default: 1000)"},
              {"--resamples", "N", "Draws for held_out and wins (default: 500)"},
              {"--seed", "N", "Of the draws (default: 1)"},
              {"--states", "NAME", "Print each feature's summary in each class instead"},
              {"--compare", "FEATURE",
               "Print the paired test of the first's PK against the others'", false, true},
              {"--lags", "LIST",
               "Print scores against the target so much later: --lags=-60..60/10"},
              {"--smith", "", "Print PK with the errors of Smith's macro instead"},
              {"--time", "NAME",
               "A table's column of times, for --lags (default: lags count rows)"},
              {"--decimal", "point|comma", "A table's decimal mark, if it is ambiguous"},
              {"--encoding", "NAME", "A table's code page, such as windows-1250"},
              {"-o,--output", "FILE", "Where to write (default: standard output)"},
          },
      .computes = true,
      .run = run_score,
  };
}

}  // namespace eegsweep::cli
