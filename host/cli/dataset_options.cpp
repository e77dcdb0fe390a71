#include "host/cli/dataset_options.hpp"

#include "host/cli/read_options.hpp"

namespace eegsweep::cli {

std::vector<Option> with_dataset_options(std::vector<Option> options) {
  options.push_back({"--subject", "NAME", "The column that says whose each row is, or none"});
  options.push_back({"--time", "NAME", "A table's column of times"});
  options.push_back({"--where", "TEST", "Keep rows such as group=A,B or 'bis>=40'", false, true});
  return with_text_options(std::move(options));
}

DatasetOptions dataset_options(const Invocation& given, std::vector<std::string> features) {
  return {.subject = given.text("--subject").value_or(""),
          .time = given.text("--time").value_or(""),
          .features = std::move(features),
          .where = given.texts("--where"),
          .table = text_options(given),
          .observer = &given.observer()};
}

}  // namespace eegsweep::cli
