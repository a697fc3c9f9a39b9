#include "occt_ext/job/session.h"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <limits>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/exchange.h"
#include "occt_ext/exchange/mapped_file.h"
#include "occt_ext/exchange/text.h"
#include "occt_ext/exchange/unicode.h"
#include "occt_ext/job/choice_json.h"

namespace brepair {
namespace {

constexpr int sessionVersion = 2;  // Version 1 is the same without places.

/// An object of the file. A key that is not known is an error, since a misspelt one would otherwise be lost in silence.
class Entry {
public:
    Entry(const Json& json, std::string name, std::initializer_list<std::string_view> keys)
        : json_(json), name_(std::move(name)) {
        if (!json.is_object()) throw InputError(fmt::format("{} must be an object", name_));
        for (const auto& item : json.items())
            if (std::ranges::find(keys, item.key()) == keys.end())
                throw InputError(fmt::format("{} has the unknown key '{}'", name_, excerpt(item.key())));
    }

    [[noreturn]] void refuse(const char* key, std::string_view expected) const {
        throw InputError(fmt::format("'{}' in {} must be {}", key, name_, expected));
    }

    template <class Value>
    std::optional<Value> get(const char* key, bool (Json::*hasType)() const noexcept, std::string_view expected) const {
        const auto found = json_.find(key);
        if (found == json_.end()) return {};
        if (!((*found).*hasType)()) refuse(key, expected);
        return found->get<Value>();
    }

    std::optional<std::string> text(const char* key) const {
        return get<std::string>(key, &Json::is_string, "a string");
    }
    std::optional<double> number(const char* key) const { return get<double>(key, &Json::is_number, "a number"); }

    std::optional<double> length(const char* key) const {
        const auto value = number(key);
        if (value && *value <= 0) refuse(key, "above 0");
        return value;
    }

    double weight(const char* key, double fallback) const {
        const double value = number(key).value_or(fallback);
        if (value < 0) refuse(key, "0 or more");
        return value;
    }

    /// Indices from 0, for numbers from 1.
    std::vector<int> faces(const char* key) const {
        constexpr std::string_view expected = "a list of whole numbers from 1";
        std::vector<int> indices;
        for (const Json& item : get<Json>(key, &Json::is_array, expected).value_or(Json::array())) {
            if (!item.is_number_integer() || item < 1 || item > std::numeric_limits<int>::max()) refuse(key, expected);
            indices.push_back(item.get<int>() - 1);
        }
        return indices;
    }

    std::vector<Vec3> points(const char* key) const {
        constexpr std::string_view expected = "a list of points, each of three numbers";
        std::vector<Vec3> points;
        for (const Json& item : get<Json>(key, &Json::is_array, expected).value_or(Json::array())) {
            auto isNumber = [](const Json& value) {
                return value.is_number() && std::abs(value.get<double>()) < Box::huge;
            };
            if (!item.is_array() || item.size() != 3 || !std::all_of(item.begin(), item.end(), isNumber))
                refuse(key, expected);
            points.emplace_back(item[0].get<double>(), item[1].get<double>(), item[2].get<double>());
        }
        return points;
    }

    DecisionId id(const char* key) const {
        const auto parsed = parseDecisionId(text(key).value_or(""));
        if (!parsed) refuse(key, "an id from a report, such as hole-03f1c29a77b0e5d4");
        return *parsed;
    }

private:
    const Json& json_;
    std::string name_;
};

void readOptions(const Json& json, Session& session) {
    const Entry options(json, "the options",
                        {"tolerance", "maxDeviation", "unite", "unit", "warp", "warpScale", "fillHoles", "areaWeight",
                         "aspectWeight", "beautify", "regularity", "align", "lockedFaces"});
    RepairOptions& repair = session.repair;
    session.read.unit = options.length("unit");
    session.read.warp = {options.text("warp").value_or(""), options.number("warpScale").value_or(1)};
    repair.tolerance = options.length("tolerance");
    repair.maxDeviation = options.length("maxDeviation");
    repair.unite = options.get<bool>("unite", &Json::is_boolean, "true or false");
    repair.fillHoles = options.get<bool>("fillHoles", &Json::is_boolean, "true or false").value_or(repair.fillHoles);
    repair.areaWeight = options.weight("areaWeight", repair.areaWeight);
    repair.aspectWeight = options.weight("aspectWeight", repair.aspectWeight);
    session.beautify = options.get<bool>("beautify", &Json::is_boolean, "true or false").value_or(session.beautify);
    session.regularity = options.weight("regularity", session.regularity);
    if (session.regularity > 1) options.refuse("regularity", "from 0 to 1");
    session.align = options.get<bool>("align", &Json::is_boolean, "true or false").value_or(session.align);
    session.lockedFaces = options.faces("lockedFaces");
}

void readOverride(const Json& json, Overrides& overrides) {
    const Entry entry(json, fmt::format("override {}", overrides.size() + 1), {"id", "action", "other", "value"});
    const DecisionId id = entry.id("id");
    const auto action = parseAction(entry.text("action").value_or(""));
    if (!action) entry.refuse("action", "an action from a report, such as fill or separate");
    if (overrides.find(id) != nullptr) entry.refuse("id", "different from those of the overrides before it");
    Choice choice{*action, {}, entry.number("value")};
    if (json.contains("other") || action == Action::MergeWith) choice.other = entry.id("other");
    overrides.set(id, choice);
}

void readPlaces(const Json& json, Overrides& overrides) {
    if (!json.is_object()) throw InputError("the places must be an object");
    for (const auto& item : json.items()) {
        const auto id = parseDecisionId(item.key());
        if (!id) throw InputError(fmt::format("the places have the key '{}', which is no id", excerpt(item.key())));
        const Entry place(item.value(), "the place of " + item.key(), {"meaning", "box", "points"});
        const std::vector<Vec3> corners = place.points("box");
        if (corners.size() != 2) place.refuse("box", "two opposite corners");
        Anchor anchor{place.text("meaning").value_or(""), {}, place.points("points")};
        for (const Vec3& corner : corners) anchor.box.add(corner);
        overrides.setAnchor(*id, std::move(anchor));
    }
}

Json placesAsJson(const Overrides& overrides) {
    auto listOf = [](const std::vector<Vec3>& points) {
        Json list = Json::array();
        for (const Vec3& point : points) list.push_back({point.X(), point.Y(), point.Z()});
        return list;
    };
    Json places = Json::object();
    for (const DecisionId& id : overrides.subjects()) {
        const Anchor* anchor = overrides.anchorOf(id);
        if (anchor == nullptr) continue;
        Json& place = places[toString(id)];
        if (!anchor->meaning.empty()) place["meaning"] = anchor->meaning;
        place["box"] = listOf({anchor->box.low, anchor->box.high});
        if (!anchor->points.empty()) place["points"] = listOf(anchor->points);
    }
    return places;
}

Json parsed(std::string_view bytes) {
    constexpr int deepest = 8;  // A session has five levels; copying a value recurses through all of its own.
    try {
        return Json::parse(bytes, [](int depth, Json::parse_event_t /*event*/, const Json& /*value*/) {
            if (depth > deepest) throw InputError("is not a session file: it is nested too deeply");
            return true;
        });
    } catch (const Json::parse_error& error) {
        const std::string_view before = bytes.substr(0, std::max<size_t>(error.byte, 1) - 1);
        throw InputError(fmt::format("is not valid JSON, at line {}", 1 + std::ranges::count(before, '\n')));
    } catch (const Json::out_of_range&) {
        throw InputError("holds a number that is too large");
    }
}

Session sessionOf(const Json& json, const std::filesystem::path& folder) {
    if (!json.is_object() || !json.contains("version") || !json["version"].is_number_integer())
        throw InputError("is not a session file: it has no version");
    if (json["version"] < 1 || json["version"] > sessionVersion)
        throw InputError(fmt::format("is a session of version {}, and this brepair reads versions 1 to {}",
                                     json["version"].dump(), sessionVersion));
    const Entry top(json, "the session", {"version", "input", "options", "overrides", "places"});
    Session session;
    if (json.contains("input")) {
        const Entry input(json["input"], "the input", {"path", "xxh64"});
        if (const auto path = input.text("path")) session.input = (folder / *path).lexically_normal();
        session.inputHash = input.text("xxh64").value_or("");
    }
    if (json.contains("options")) readOptions(json["options"], session);
    for (const Json& entry : top.get<Json>("overrides", &Json::is_array, "a list").value_or(Json::array()))
        readOverride(entry, session.overrides);
    if (json.contains("places")) readPlaces(json["places"], session.overrides);
    return session;
}

}  // namespace

std::string contentHashOf(const std::filesystem::path& path) {
    try {
        const MappedFile file(path);
        return fmt::format("{:016x}", XXH64(file.bytes().data(), file.bytes().size(), 0));
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", path.string(), error.what()));
    }
}

Session readSession(const std::filesystem::path& path) {
    try {
        const MappedFile file(path);
        return sessionOf(isUtf16(file.bytes()) ? parsed(utf8OfUtf16(file.bytes())) : parsed(file.bytes()),
                         destinationOf(path).parent_path());
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", path.string(), error.what()));
    }
}

void writeSession(const Session& session, const std::filesystem::path& path) {
    Json json{{"version", sessionVersion}};
    if (!session.input.empty()) {
        if (isSameFile(path, session.input))
            throw OutputError(
                fmt::format("{}: is the input, which is never overwritten; name another file", path.string()));
        json["input"]["path"] =
            destinationOf(session.input).lexically_proximate(destinationOf(path).parent_path()).string();
    }
    if (!session.inputHash.empty()) json["input"]["xxh64"] = session.inputHash;
    Json& options = json["options"];
    if (session.repair.tolerance) options["tolerance"] = *session.repair.tolerance;
    if (session.repair.maxDeviation) options["maxDeviation"] = *session.repair.maxDeviation;
    if (session.repair.unite) options["unite"] = *session.repair.unite;
    if (session.read.unit) options["unit"] = *session.read.unit;
    if (const Warp& warp = session.read.warp; !warp.field.empty()) {
        options["warp"] = warp.field;
        options["warpScale"] = warp.scale;
    }
    options["fillHoles"] = session.repair.fillHoles;
    options["areaWeight"] = session.repair.areaWeight;
    options["aspectWeight"] = session.repair.aspectWeight;
    options["beautify"] = session.beautify;
    options["regularity"] = session.regularity;
    options["align"] = session.align;
    for (const int face : session.lockedFaces) options["lockedFaces"].push_back(face + 1);
    json["overrides"] = Json::array();
    for (const auto& [id, choice] : session.overrides) json["overrides"].push_back(overrideAsJson(id, choice));
    json["places"] = placesAsJson(session.overrides);
    // A file name need not be UTF-8, which JSON must be.
    writeText(json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n', path);
}

std::string placesAsText(const Overrides& overrides) { return placesAsJson(overrides).dump(); }

void setPlaces(std::string_view text, Overrides& overrides) {
    try {
        readPlaces(parsed(text), overrides);
    } catch (const InputError& error) {
        throw InputError(fmt::format("the text of the places: {}", error.what()));
    }
}

void replaySession(const std::filesystem::path& path, Job& job) {
    Session session = readSession(path);
    job.session = path;
    job.inputHash = std::move(session.inputHash);
    job.read.unit = session.read.unit;
    job.read.warp = session.read.warp;
    job.pipeline.repair = session.repair;
    job.pipeline.beautify = session.beautify;
    job.pipeline.regularity = session.regularity;
    job.pipeline.align = session.align;
    job.pipeline.lockedFaces = std::move(session.lockedFaces);
    job.overrides = std::move(session.overrides);
}

}  // namespace brepair
