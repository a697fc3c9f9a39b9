#include "occt_ext/exchange/step_references.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/companions.h"
#include "occt_ext/exchange/gzip.h"
#include "occt_ext/exchange/mapped_file.h"
#include "occt_ext/exchange/names.h"
#include "occt_ext/exchange/part21.h"
#include "occt_ext/exchange/text.h"

namespace brepair {
namespace {

namespace fs = std::filesystem;
using part21::Value;

/// The parameters from which OCCT makes a path, in the order of the text.
std::vector<Value> pathsIn(std::string_view text) {
    std::vector<Value> paths;
    if (text.find("DOCUMENT") == std::string_view::npos && text.find("EXTERNAL_") == std::string_view::npos)
        return paths;
    constexpr std::array<std::pair<std::string_view, size_t>, 4> holders{
        {{"DOCUMENT", 2},
         {"DOCUMENT_FILE", 2},
         {"APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT", 1},
         {"EXTERNAL_SOURCE", 1}}};
    const part21::File file(text);
    for (const auto& [id, record] : file.records()) {
        for (const auto& [type, count] : holders) {
            const std::vector<Value> items = record.as(type).items();
            for (size_t i = 0; i < std::min(count, items.size()); ++i)
                if (const Value path = items[i].as("IDENTIFIER") ? items[i][0] : items[i]; !path.string().empty())
                    paths.push_back(path);
        }
    }
    std::ranges::sort(paths, {}, [](const Value& path) { return path.text().data(); });
    return paths;
}

}  // namespace

StagedAssembly::StagedAssembly(const Source& source) : input_(source.path), staged_(source) {
    try {
        std::error_code gone;
        open_.insert(fs::weakly_canonical(input_, gone));
        text_ = rewritten(withoutByteOrderMark(source.bytes), input_);
        if (text_.empty()) return;
        staged_.path = write("assembly.stp", text_);
        staged_.bytes = text_;
    } catch (...) {
        remove();
        throw;
    }
}

StagedAssembly::~StagedAssembly() { remove(); }

void StagedAssembly::remove() {
    std::error_code left;  // The system clears its temporary folder.
    if (!folder_.empty()) fs::remove_all(folder_, left);
}

std::string StagedAssembly::rewritten(std::string_view text, const fs::path& path) {
    std::string copy;
    for (const Value& name : pathsIn(text)) {
        const size_t start = name.text().data() - text.data();
        copy.append(text.substr(0, start)).append(fmt::format("'{}'", stagePart(name.string(), path)));
        text.remove_prefix(start + name.text().size());
    }
    return copy.empty() ? copy : copy.append(text);
}

std::string StagedAssembly::stagePart(const std::string& name, const fs::path& referrer) {
    const Companion part = companionOf(input_, referrer, name);
    if (part.state != Companion::State::Found) {
        // Drawings and specifications are named in the same way.
        const Format* format = formatNamedBy(name);
        const std::string warning = fmt::format("its part {} {}, and was left out", cleanName(name), part.trouble());
        if (format != nullptr && std::ranges::count(warnings_, warning) == 0) warnings_.push_back(warning);
        return {};
    }
    // A part may give its own name as that of its document.
    if (std::error_code gone; fs::equivalent(part.path, referrer, gone)) return {};
    if (open_.contains(part.path))
        throw InputError(fmt::format("its part {} holds the assembly that it is in; export it again", cleanName(name)));
    const auto [known, isNew] = copies_.try_emplace(part.path);
    if (!isNew) return known->second;

    staged_.limits.checkDepth(int(open_.size()));
    const MappedFile file(part.path, staged_.limits);
    const std::string unpacked = isGzip(file.bytes()) ? gunzip(file.bytes(), staged_.limits) : "";
    const std::string_view text = withoutByteOrderMark(unpacked.empty() ? file.bytes() : unpacked);
    if (!trimmed(text).starts_with("ISO-10303-21") || text.rfind("END-ISO-10303-21") == std::string_view::npos) {
        if (formatNamedBy(name) != nullptr)
            warnings_.push_back(fmt::format("its part {} is no whole STEP file, and was left out", cleanName(name)));
        return {};
    }
    known->second = fmt::format("part{}.stp", copies_.size());
    open_.insert(part.path);
    const std::string copy = rewritten(text, part.path);
    open_.erase(part.path);
    write(known->second, copy.empty() ? text : copy);
    return known->second;
}

fs::path StagedAssembly::write(const std::string& name, std::string_view text) {
    staged_.limits.checkBytes(bytes_ += double(text.size()), "with its parts has");
    if (folder_.empty()) {
        std::error_code unusable;
        std::string pattern = fs::temp_directory_path(unusable) / "brepair-XXXXXX";
        if (!unusable && mkdtemp(pattern.data()) != nullptr) folder_ = fs::absolute(pattern);
    }
    if (folder_.empty() || !(std::ofstream(folder_ / name, std::ios::binary) << text << std::flush))
        throw InputError(
            "names other files, and cannot be copied with them to be read; set TMPDIR to a folder with room");
    return folder_ / name;
}

}  // namespace brepair
