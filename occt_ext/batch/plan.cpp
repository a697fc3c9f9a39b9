#include "occt_ext/batch/plan.h"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <set>
#include <utility>

#include "core/geometry/errors.h"
#include "occt_ext/batch/table.h"
#include "occt_ext/exchange/exchange.h"
#include "occt_ext/exchange/text.h"

namespace brepair::batch {
namespace {

namespace fs = std::filesystem;
using Paths = std::set<fs::path>;

bool namesModel(const fs::path& path) {
    const Format* format = formatNamedBy(path);
    return format != nullptr && format->read != nullptr;
}

void search(const fs::path& folder, const fs::path& outputs, Paths& found, std::vector<std::string>& warnings) {
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
        const fs::path& path = entry->path();
        std::error_code unknownType;  // The file's own job will say what is wrong with it.
        if (path.filename().native().starts_with('.') || path == outputs) continue;
        if (!entry->is_directory(unknownType)) {
            if (namesModel(path)) found.insert(path);
        } else if (entry->is_symlink(unknownType)) {
            warnings.push_back(fmt::format("{}: is a link to a folder, and is passed over", path.string()));
        } else {
            search(path, outputs, found, warnings);
        }
    }
    if (error) warnings.push_back(fmt::format("{}: cannot be searched: {}", folder.string(), error.message()));
}

/// The folder is resolved, so that `..` means what it does to the system; the file keeps its name even if it is a link.
fs::path resolved(const fs::path& path) { return destinationOf(path.parent_path()) / path.filename(); }

Paths readList(const fs::path& list) {
    std::ifstream file(list, std::ios::binary);
    if (!file)
        throw InputError(fmt::format("{}: cannot be read: {}", list.string(), std::generic_category().message(errno)));
    // A pipe has no folder of its own.
    const fs::path base = fs::is_regular_file(list) ? destinationOf(list).parent_path() : fs::current_path();
    Paths paths;
    for (std::string text; std::getline(file, text);) {
        if (namesModel(list) || text.find('\0') != std::string::npos)
            throw InputError(fmt::format("{}: is not a list; name a folder, or a UTF-8 text with one path on each line",
                                         list.string()));
        std::string_view line = withoutByteOrderMark(text);
        if (line.ends_with('\r')) line.remove_suffix(1);
        if (line.size() > 1 && line.starts_with('"') && line.ends_with('"')) line = line.substr(1, line.size() - 2);
        if (line.find_first_not_of(" \t") == std::string_view::npos) continue;
        std::error_code absent;
        const fs::path path = base / line;
        if (line.starts_with('#') && !fs::exists(path, absent)) continue;
        if (!path.has_filename() || fs::is_directory(path, absent))
            throw InputError(fmt::format("{}: '{}' is a folder; a list names files", list.string(), excerpt(line)));
        paths.insert(resolved(path));
    }
    return paths;
}

/// Of sorted paths, the first and the last differ the soonest.
fs::path commonFolderOf(const Paths& paths) {
    const fs::path first = paths.begin()->parent_path();
    const fs::path last = paths.rbegin()->parent_path();
    fs::path common;
    for (auto a = first.begin(), b = last.begin(); a != first.end() && b != last.end() && *a == *b; ++a, ++b)
        common /= *a;
    return common;
}

/// Inputs that would share an output keep their own extensions in it: `a.stl.step` and `a.obj.step`.
void nameOutputs(const ExtensionChoice& extensionFor, std::vector<Item>& items) {
    for (Item& item : items)
        if (const std::string extension = extensionFor(item.input); !extension.empty())
            item.output = fs::path(item.name).replace_extension(extension);
    for (bool renamed = true; std::exchange(renamed, false);) {
        std::map<fs::path, int> uses;
        for (const Item& item : items) ++uses[item.output];
        for (Item& item : items) {
            const fs::path full = item.name.native() + item.output.extension().native();
            if (item.output.empty() || uses[item.output] == 1 || item.output == full) continue;
            item.output = full;
            renamed = true;
        }
    }
}

void protectInputs(const fs::path& source, const fs::path& folder, const std::vector<Item>& items) {
    Paths inputs{destinationOf(source)};
    for (const Item& item : items) inputs.insert(destinationOf(item.input));
    auto protect = [&](const fs::path& name) {
        if (!name.empty() && inputs.contains(destinationOf(folder / name)))
            throw OutputError(fmt::format("{}: is an input, which is never overwritten; name another folder",
                                          (folder / name).string()));
    };
    for (const char* name : {csvName, jsonName}) protect(name);
    for (const Item& item : items) {
        protect(item.output);
        protect(item.report);
    }
}

}  // namespace

Plan planOf(const fs::path& source, const fs::path& folder, const ExtensionChoice& extensionFor) {
    Plan plan;
    Paths inputs;
    std::error_code absent;
    const bool searches = fs::is_directory(source, absent);
    if (!searches) {
        inputs = readList(source);
    } else if (isSameFile(source, folder)) {
        throw OutputError(fmt::format("{}: is the folder of the inputs; name another", folder.string()));
    } else {
        search(fs::canonical(source), fs::canonical(folder, absent), inputs, plan.warnings);
    }
    if (inputs.empty())
        throw InputError(!plan.warnings.empty()
                             ? plan.warnings.front()
                             : fmt::format("{}: {}", source.string(),
                                           searches ? "holds no file that brepair reads" : "names no file"));

    const fs::path base = searches ? fs::canonical(source) : commonFolderOf(inputs);
    for (const fs::path& input : inputs) {
        const fs::path name = input.lexically_relative(base);
        plan.items.push_back({input, name, {}, name.native() + ".report.json"});
    }
    nameOutputs(extensionFor, plan.items);
    protectInputs(source, folder, plan.items);
    return plan;
}

}  // namespace brepair::batch
