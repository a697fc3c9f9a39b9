#include "occt_ext/batch/ledger.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <sys/file.h>
#include <unistd.h>

#include "occt_ext/batch/table.h"
#include "occt_ext/exchange/exchange.h"

namespace brepair::batch {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

/// Held while it lives, where the file system has locks.
class FileLock {
public:
    explicit FileLock(const fs::path& path) : descriptor_(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
        while (descriptor_ >= 0 && flock(descriptor_, LOCK_EX) != 0 && errno == EINTR) continue;
    }
    ~FileLock() {
        if (descriptor_ >= 0) close(descriptor_);
    }
    FileLock(const FileLock&) = delete;
    FileLock& operator=(const FileLock&) = delete;

private:
    int descriptor_;
};

/// The limit that a file has passed; 0 if it has passed none.
double limitPassed(State state, const Limits& limits) {
    return state == State::Timeout ? limits.seconds : state == State::OutOfMemory ? limits.megabytes : 0;
}

}  // namespace

void makeFolder(const fs::path& folder) {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error) throw OutputError(fmt::format("{}: cannot be made a folder: {}", folder.string(), error.message()));
}

Ledger::Ledger(const Batch& batch) : batch_(batch), folder_(batch.folder / ".brepair") {
    makeFolder(batch.folder);
    const PendingFile trial(batch.folder / csvName);
    makeFolder(folder_);
}

fs::path Ledger::pathOf(const Item& item) const { return folder_ / (item.name.native() + ".json"); }

std::string Ledger::signatureOf(const Item& item) const {
    std::error_code absent;  // A missing input has a size and a time of its own.
    const std::string text = fmt::format(
        "{} {} {}, {} bytes, changed at {}", batch_.version, fmt::join(batch_.arguments, " "), item.output.string(),
        fs::file_size(item.input, absent), fs::last_write_time(item.input, absent).time_since_epoch().count());
    // As it will be read back.
    return Json::parse(textOf(text));
}

Row Ledger::find(const Item& item) const {
    Row row;
    try {
        if (std::ifstream file(pathOf(item)); file) {
            const Json entry = Json::parse(file);
            const Row recorded = rowOf(entry.at("row"));
            std::error_code absent;
            const bool kept = recorded.output.empty() || fs::exists(batch_.folder / item.output, absent);
            if (kept && entry.at("signature") == signatureOf(item) &&
                entry.at("limit") >= limitPassed(recorded.state, batch_.limits))
                row = recorded;
        }
    } catch (const Json::exception&) {
        row = {};  // A damaged entry is none: the file is done again.
    }
    row.input = item.name;
    if (!row.output.empty()) row.output = item.output;
    return row;
}

void Ledger::record(const Item& item, const std::string& signature, const Row& row) const {
    makeFolder(pathOf(item).parent_path());
    writeText(
        textOf({{"signature", signature}, {"limit", limitPassed(row.state, batch_.limits)}, {"row", jsonOf(row)}}),
        pathOf(item));
}

void Ledger::writeSummary(const Plan& plan, const std::vector<std::optional<Row>>& rows) const {
    // Each shard has recorded its own before it comes here, so the last to hold the lock sees all.
    const FileLock lock(folder_ / "summary.lock");
    std::vector<Row> all;
    all.reserve(rows.size());
    for (size_t i = 0; i < rows.size(); ++i) all.push_back(rows[i] ? *rows[i] : find(plan.items[i]));
    writeText(csvOf(all), batch_.folder / csvName);
    writeText(jsonOf(all), batch_.folder / jsonName);
}

}  // namespace brepair::batch
