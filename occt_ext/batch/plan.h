#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace brepair::batch {

/// One file of a batch.
struct Item {
    std::filesystem::path input;  ///< Absolute.
    /// Its path from the folder of the batch, or from the deepest folder that holds all of a list.
    std::filesystem::path name;
    std::filesystem::path output;  ///< From the output folder, like the next; empty if no model is written.
    std::filesystem::path report;
};

struct Plan {
    std::vector<Item> items;  ///< In the order of their names, so that every shard sees the same.
    std::vector<std::string> warnings;
};

/// The extension of the file to write for an input, with its dot; empty for none.
using ExtensionChoice = std::function<std::string(const std::filesystem::path& input)>;

/// Finds the inputs, and gives each an output of its own in the same sub-folder of `folder`.
/// \param source a folder to search for the extensions that brepair reads, or a text file with a path on each line.
/// \throws InputError if there is no input; OutputError if an input would be overwritten.
Plan planOf(const std::filesystem::path& source, const std::filesystem::path& folder,
            const ExtensionChoice& extensionFor);

}  // namespace brepair::batch
