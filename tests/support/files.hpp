#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

#include "io/files/temporary_folder.hpp"

namespace eegsweep::testing {

/// The folder of real recordings named by EEGSWEEP_TEST_DATA. Without it a test says
/// `GTEST_SKIP() << kNoTestData`.
std::optional<std::filesystem::path> test_data();
inline constexpr const char* kNoTestData = "skipped: set EEGSWEEP_TEST_DATA to the real recordings";

class ScratchFolder : public io::TemporaryFolder {
 public:
  /// Writes a file, and the folders that lead to it.
  std::filesystem::path write(const std::filesystem::path& name, std::string_view bytes) const;
};

}  // namespace eegsweep::testing
