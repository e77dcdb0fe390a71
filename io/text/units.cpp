#include "io/text/units.hpp"

#include "io/text/strings.hpp"

namespace eegsweep::io {

std::optional<double> microvolts_in(std::string_view unit) {
  std::string word = fold(unit);
  if (word.ends_with("volts")) word.pop_back();
  // The micro sign and Greek mu; then mu in Shift JIS, DOS and GB 2312, read as Windows-1252; then
  // what is left of it after a failed conversion.
  if (is_one_of(word, {"uv", "\u00b5v", "\u03bcv", "\u039cv", "ƒÊv", "æv", "¦Ìv", "?v", "\ufffdv",
                       "Â\u00b5v", "muv", "mcv", "microv", "uvolt", "\u00b5volt", "microvolt"})) {
    return 1;
  }
  if (is_one_of(word, {"mv", "mvolt", "millivolt"})) return 1e3;
  if (is_one_of(word, {"v", "volt"})) return 1e6;
  if (is_one_of(word, {"nv", "nanovolt"})) return 1e-3;
  return std::nullopt;
}

std::optional<double> seconds_in(std::string_view unit) {
  const std::string word = fold(unit);
  if (is_one_of(word, {"s", "sec", "secs", "second", "seconds"})) return 1;
  if (is_one_of(word, {"ms", "msec", "millis", "millisecond", "milliseconds"})) return 1e-3;
  if (is_one_of(word, {"us", "\u00b5s", "\u03bcs", "usec", "microseconds"})) return 1e-6;
  if (is_one_of(word, {"min", "mins", "minute", "minutes"})) return 60;
  if (is_one_of(word, {"h", "hr", "hrs", "hour", "hours"})) return 3600;
  return std::nullopt;
}

bool is_known_unit(std::string_view text) {
  return microvolts_in(text) || seconds_in(text) ||
         is_one_of(fold(text),
                   {"%",     "hz",    "kg",    "cm",   "years",    "mmhg",         "cmh2o",
                    "kpa",   "bpm",   "a.u.",  "db",   "hh:mm:ss", "hh:mm:ss.mmm", "h:mm:ss",
                    "mm:ss", "hh:mm", "bits",  "nats", "µv²",      "uv^2",         "µv^2",
                    "µg/ml", "ug/ml", "ng/ml", "°c"});
}

}  // namespace eegsweep::io
