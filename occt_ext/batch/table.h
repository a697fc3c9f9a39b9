#pragma once

#include <nlohmann/json_fwd.hpp>

#include <span>

#include "occt_ext/batch/row.h"

// The summary of a batch, as files.
namespace brepair::batch {

inline constexpr const char* csvName = "summary.csv";
inline constexpr const char* jsonName = "summary.json";

/// As RFC 4180 has it. A text that a spreadsheet would take for a formula gets an apostrophe in front.
std::string csvOf(std::span<const Row> rows);

/// The rows, and how many there are in each state.
std::string jsonOf(std::span<const Row> rows);

nlohmann::ordered_json jsonOf(const Row& row);

/// The row that `jsonOf` was given. \throws nlohmann::json::exception if `json` is something else.
Row rowOf(const nlohmann::ordered_json& json);

/// The row of a job that ended with `report`, without its names, its time and its memory. \throws likewise.
Row rowOfReport(const nlohmann::ordered_json& report);

/// `json` as text, with a stand-in for what is not UTF-8, as a file's name need not be.
std::string textOf(const nlohmann::ordered_json& json);

}  // namespace brepair::batch
