#pragma once

#include "occt_ext/job/job.h"

namespace brepair {

/// What it takes to get the same result again. resources/session.schema.json describes the file.
struct Session {
    std::filesystem::path input;  ///< The file holds it relative to its own folder, so the two can move together.
    std::string inputHash;        ///< Empty if unknown.
    ReadOptions read;             ///< Only its unit and its warp are kept.
    RepairOptions repair;
    Overrides overrides;
    bool beautify = true;  ///< As in `PipelineOptions`, like the rest.
    double regularity = 0.5;
    bool align = false;
    std::vector<int> lockedFaces;  ///< From 0; the file numbers them from 1, as the command does.
};

/// The XXH64 of a file's bytes, as `xxh64sum` prints it.
/// \throws InputError
std::string contentHashOf(const std::filesystem::path& path);

/// \throws InputError, naming the file and the entry, if anything in it is not understood.
Session readSession(const std::filesystem::path& path);

/// Replaces `path` whole or leaves it as it was.
/// \throws OutputError
void writeSession(const Session& session, const std::filesystem::path& path);

/// The anchors of some overrides as a session file has them, and the way back.
std::string placesAsText(const Overrides& overrides);
/// \throws InputError
void setPlaces(std::string_view text, Overrides& overrides);

/// Gives `job` the options and the overrides of the session in `path`. Its input stays as it is.
/// \throws InputError
void replaySession(const std::filesystem::path& path, Job& job);

}  // namespace brepair
