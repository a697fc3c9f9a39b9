#include "occt_ext/batch/table.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

namespace brepair::batch {
namespace {

using Json = nlohmann::ordered_json;

struct Figure {
    const char* name;
    std::optional<double> Row::*member;
    bool whole = false;
};

constexpr std::array<Figure, 9> figures{{{"faults", &Row::faults, true},
                                         {"bodies", &Row::bodies, true},
                                         {"faces", &Row::faces, true},
                                         {"triangles", &Row::triangles, true},
                                         {"volume", &Row::volume},
                                         {"deviation", &Row::deviation},
                                         {"tolerance", &Row::tolerance},
                                         {"seconds", &Row::seconds},
                                         {"megabytes", &Row::megabytes, true}}};

std::optional<double> numberAt(const Json& json, const std::string& path) {
    const Json::json_pointer pointer(path);
    if (!json.contains(pointer) || !json[pointer].is_number()) return {};
    return json[pointer].get<double>();
}

std::string cellOf(const Json& value) {
    if (!value.is_string()) return value.is_null() ? "" : value.dump();
    const auto& text = value.get_ref<const std::string&>();
    const size_t first = text.find_first_not_of(' ');
    const bool formula = first != std::string::npos && std::string_view("=+-@\t\r\n").find(text[first]) != text.npos;
    if (!formula && text.find_first_of(",;\t\"\r\n") == std::string::npos) return text;
    std::string cell = formula ? "\"'" : "\"";
    for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
    return cell + '"';
}

}  // namespace

Json jsonOf(const Row& row) {
    Json json{{"input", row.input}, {"status", nameOf(row.state)}, {"output", row.output}};
    for (const auto& [name, member, whole] : figures) {
        const std::optional<double>& value = row.*member;
        json[name] = !value ? Json() : whole ? Json(std::llround(*value)) : Json(*value);
    }
    json["message"] = row.message;
    return json;
}

Row rowOf(const Json& json) {
    Row row{.input = json.at("input"), .output = json.at("output"), .message = json.at("message")};
    const auto* state = std::ranges::find(stateNames, json.at("status").get<std::string>());
    if (state != stateNames.end()) row.state = State(state - stateNames.begin());
    for (const Figure& figure : figures) row.*figure.member = numberAt(json, std::string("/") + figure.name);
    return row;
}

Row rowOfReport(const Json& report) {
    const Json& faults = report.at("faults");
    const Json& warnings = report.at("warnings");
    Row row{.state = report.at("sound").get<bool>() ? State::Sound : State::Faults,
            .faults = double(faults.size()),
            .bodies = numberAt(report, "/audit/bodies"),
            .faces = numberAt(report, "/audit/faces/total"),
            .triangles = numberAt(report, "/audit/triangles"),
            .volume = numberAt(report, "/audit/volume"),
            .deviation = std::max(numberAt(report, "/deviation/fromMesh"), numberAt(report, "/deviation/fromShape")),
            .tolerance = numberAt(report, "/tolerance")};
    if (!faults.empty())
        row.message = fmt::format("{}: {}", faults.at(0).at("kind").get<std::string>(),
                                  faults.at(0).at("description").get<std::string>());
    else if (!warnings.empty())
        row.message = warnings.at(0);
    return row;
}

std::string textOf(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n'; }

std::string csvOf(std::span<const Row> rows) {
    std::vector<std::string> cells;
    const Json columns = jsonOf(Row());
    for (const auto& column : columns.items()) cells.push_back(column.key());
    std::string text = fmt::format("{}\r\n", fmt::join(cells, ","));
    for (const Row& row : rows) {
        cells.clear();
        for (const Json& value : jsonOf(row)) cells.push_back(cellOf(value));
        text += fmt::format("{}\r\n", fmt::join(cells, ","));
    }
    // Excel needs the mark to take a file for UTF-8; scripts are spared it where it makes no difference.
    const bool ascii = std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; });
    return ascii ? text : "\xEF\xBB\xBF" + text;
}

std::string jsonOf(std::span<const Row> rows) {
    Json json{{"version", 1}};
    for (size_t state = 0; state < stateNames.size(); ++state)
        json["counts"][std::string(stateNames[state])] = std::ranges::count(rows, State(state), &Row::state);
    Json& files = json["files"] = Json::array();
    for (const Row& row : rows) files.push_back(jsonOf(row));
    return textOf(json);
}

}  // namespace brepair::batch
