#include "io/tables/table.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace eegsweep::io {
namespace {

using Numbers = std::vector<double>;
constexpr double kHourS = 3600;

Table table_of(const std::string& text, char decimal = 0) {
  return Table::parse(text, "t.csv", {.decimal = decimal});
}

Numbers times_of(const std::string& text, std::optional<double> start_s = {},
                 std::optional<double> duration_s = {}) {
  const Table table = table_of(text);
  return table.times(table.column("time"), start_s, duration_s);
}

#define EXPECT_REFUSAL(statement, words)                                                 \
  try {                                                                                  \
    statement;                                                                           \
    ADD_FAILURE() << "accepted";                                                         \
  } catch (const std::runtime_error& error) {                                            \
    EXPECT_NE(std::string(error.what()).find(words), std::string::npos) << error.what(); \
  }

TEST(Table, FindsItsHeaderUnderTitlesAndSettings) {
  for (const std::string above : {"", "Study\n\n", "Study,,\n,,\n", "Version,2\n", "# a, b\n"}) {
    const Table table = table_of(above + " File ,Group,Age (y)\na.edf,x,\nb.edf,y,41\nc.edf,z,7\n");
    EXPECT_EQ(table.texts(table.column("file")),
              (std::vector<std::string>{"a.edf", "b.edf", "c.edf"}));
    EXPECT_EQ(table.numbers(table.column("age"))[1], 41) << above;
  }
}

TEST(Table, KeepsQuotedCellsWholeAndCountsTheirLines) {
  const Table table = table_of("note,x\n\"a, \"\"b\"\"\nc\",1\n5\" disk,2\n");
  EXPECT_EQ(table.cell(0, 0), "a, \"b\"\nc");
  EXPECT_EQ(table.cell(1, 0), "5\" disk");
  EXPECT_EQ(table.place(1), "t.csv, line 4");
}

TEST(Table, KeepsTheSpellingOfWhatIsMissing) {
  const Table table = table_of("x,y\n1,1\n#N/A,2\nNA,3\n,4\n-,5\n");
  EXPECT_EQ(table.cell(1, 0), "#N/A");
  for (std::size_t row = 1; row < 5; ++row) EXPECT_TRUE(std::isnan(table.numbers(0)[row]));
}

TEST(Table, TellsDecimalMarksFromThousands) {
  EXPECT_EQ(table_of("x;y\n1.234,5;1\n2.000;2\n").numbers(0), (Numbers{1234.5, 2000}));
  EXPECT_EQ(table_of("x;y\n1,234;1\n2,000;2\n").numbers(0), (Numbers{1.234, 2}));
  EXPECT_EQ(table_of("x,y\n\"1,234.5\",1\n\u22122,2\n").numbers(0), (Numbers{1234.5, -2}));
  const std::string doubtful = "x\ty\n1,234\t1\n2,000\t2\n";
  EXPECT_REFUSAL(table_of(doubtful).numbers(0), "--decimal");
  EXPECT_EQ(table_of(doubtful, '.').numbers(0), (Numbers{1234, 2000}));
  EXPECT_EQ(table_of(doubtful, ',').numbers(0), (Numbers{1.234, 2}));
}

TEST(Table, RefusesRowsLongerThanTheHeader) {
  EXPECT_REFUSAL(table_of("time,bis\n0,45\n5,44,5\n10,43\n"), "line 3");
}

TEST(Table, ReadsTimesInAnyUnit) {
  EXPECT_EQ(times_of("Time (min),x\n0,1\n1.5,1\n"), (Numbers{0, 90}));
  EXPECT_EQ(times_of("time,x\n0:00:00,1\n25:00:01.5,1\n", 8 * kHourS), (Numbers{0, 90001.5}));
  EXPECT_NEAR(times_of("time,x\n45000.5,1\n45000.5001,1\n", 12 * kHourS)[1], 8.64, 1e-5);
  EXPECT_EQ(times_of("time,x\n05:00,1\n45:30,1\n"), (Numbers{300, 2730}));
}

TEST(Table, TakesARowOfUnitsUnderTheHeaderForNoValues) {
  EXPECT_EQ(times_of("time,power,entropy,drug\nmin,µV²,bits,µg/ml\n0,1,2,3\n1.5,1,2,3\n"),
            (Numbers{0, 90}));
}

TEST(Table, SetsClockTimesAgainstTheStartAcrossMidnight) {
  for (const char* text : {"time,x\n23:30:00,1\n00:15:00,1\n", "time,x\n23:30,1\n0:15,1\n",
                           "time,x\n11:30 PM,1\n12:15 AM,1\n",
                           "time,x\n2024-02-29T23:30:00Z,1\n2024-03-01T01:15:00+01:00,1\n",
                           "time,x\n01/02/2024 23:30,1\n02/02/2024 00:15,1\n",
                           "time,x\n02/01/2024 23:30,1\n02/02/2024 00:15,1\n"}) {
    EXPECT_EQ(times_of(text, 23 * kHourS, 2 * kHourS), (Numbers{1800, 4500})) << text;
  }
}

TEST(Table, SaysHowToSettleTimesThatAreInDoubt) {
  const std::string rows = ",x\n01:00:00,1\n02:00:00,1\n";
  EXPECT_REFUSAL(times_of("time" + rows, 23 * kHourS, 8 * kHourS), "(clock) or (elapsed)");
  EXPECT_EQ(times_of("time (clock)" + rows, 23 * kHourS, 8 * kHourS), (Numbers{7200, 10800}));
  EXPECT_EQ(times_of("time (elapsed)" + rows, 23 * kHourS, 8 * kHourS), (Numbers{3600, 7200}));
  EXPECT_REFUSAL(times_of("time,x\n1:30,1\n2:30,1\n"), "m:ss");
  EXPECT_REFUSAL(times_of("time,x\n9:30 AM,1\n"), "does not say when it starts");
}

}  // namespace
}  // namespace eegsweep::io
