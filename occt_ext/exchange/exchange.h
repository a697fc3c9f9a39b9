#pragma once

#include "occt_ext/exchange/formats.h"
#include "occt_ext/exchange/pending_file.h"

namespace brepair {

/// Reads a file in any format of `formats()`, told by its content before its extension.
/// \throws InputError, naming the file and the cause, if it is missing, empty, cut off or of no known format.
Model readModel(const std::filesystem::path& path, const ReadOptions& options = {});

/// The steps of `readModel` from the bytes on, as for what an archive holds.
/// \throws InputError without the file's name.
Model readContent(Source source);

/// The format in which `path` would be written, which its extension picks.
/// \throws OutputError if there is none.
const Format& outputFormat(const std::filesystem::path& path);

/// Writes `shape` in the format of the file's target, which is not touched until the caller commits the file.
/// \throws OutputError
void writeModel(const TopoDS_Shape& shape, PendingFile& file, const WriteOptions& options = {});

/// Writes `shape` to `path`, which is either replaced whole or left as it was.
/// \throws OutputError
void writeModel(const TopoDS_Shape& shape, const std::filesystem::path& path, const WriteOptions& options = {});

/// Writes `text` to `path`, which is either replaced whole or left as it was.
/// \throws OutputError
void writeText(std::string_view text, const std::filesystem::path& path);

/// Whether two paths lead to one file, by any spelling or link. The file need not exist yet.
bool isSameFile(const std::filesystem::path& a, const std::filesystem::path& b);

}  // namespace brepair
