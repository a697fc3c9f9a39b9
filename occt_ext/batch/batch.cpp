#include "occt_ext/batch/batch.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <csignal>
#include <cstring>
#include <deque>
#include <list>
#include <thread>

#include "occt_ext/batch/ledger.h"
#include "occt_ext/batch/table.h"
#include "occt_ext/exchange/exchange.h"

namespace brepair::batch {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> commandFor(const Item& item, const Batch& batch) {
    const fs::path folder = fs::absolute(batch.folder);
    std::vector<std::string> words{batch.program};
    words.insert(words.end(), batch.arguments.begin(), batch.arguments.end());
    words.insert(words.end(), {"--threads", std::to_string(batch.threads), "--report", folder / item.report});
    if (!item.output.empty()) words.insert(words.end(), {"-o", folder / item.output});
    words.push_back(item.input);
    return words;
}

/// The last line that a program printed, without the names that its row gives anyway.
std::string lastLineOf(std::string_view errors, const Item& item) {
    errors = errors.substr(0, errors.find_last_not_of('\n') + 1);
    errors.remove_prefix(errors.rfind('\n') + 1);
    for (const std::string& name : {std::string("brepair: "), item.input.native() + ": "})
        if (errors.starts_with(name)) errors.remove_prefix(name.size());
    return std::string(errors);
}

Row rowOfExit(const Item& item, const Ending& ending, const fs::path& folder) {
    constexpr int nothingWritten = 2;
    const std::string said = lastLineOf(ending.errors, item);
    if (ending.number == nothingWritten) return {.state = State::Failed, .message = said};
    if (ending.number < nothingWritten) {
        try {
            Row row = rowOfReport(nlohmann::ordered_json::parse(std::ifstream(folder / item.report)));
            row.output = item.output;
            row.message = lastLineOf(row.message, item);
            return row;
        } catch (const nlohmann::json::exception&) {
            return {.state = State::Crashed, .message = "ended without a report"};
        }
    }
    return {.state = State::Crashed, .message = fmt::format("ended with status {}: {}", ending.number, said)};
}

Row rowOf(const Item& item, const Ending& ending, const Batch& batch) {
    Row row;
    switch (ending.cause) {
        case Ending::Cause::Exit: row = rowOfExit(item, ending, batch.folder); break;
        case Ending::Cause::Signal:
            row = {.state = State::Crashed, .message = fmt::format("ended by a signal: {}", strsignal(ending.number))};
            if (ending.number == SIGKILL)
                row = {.state = State::OutOfMemory,
                       .message = fmt::format("was killed at {:.0f} MiB, as the system does when memory runs out",
                                              ending.megabytes)};
            break;
        case Ending::Cause::Time:
            row = {.state = State::Timeout, .message = fmt::format("took more than {:g} s", batch.limits.seconds)};
            break;
        case Ending::Cause::Memory:
            row = {.state = State::OutOfMemory,
                   .message = fmt::format("took more than {:.0f} MiB", batch.limits.megabytes)};
    }
    row.input = item.name;
    row.seconds = std::round(1000 * ending.seconds) / 1000;
    row.megabytes = ending.megabytes;
    return row;
}

/// Such an end says nothing about the file: it is how a terminal or a scheduler stops a whole run.
bool wasInterrupted(const Ending& ending) {
    return ending.cause == Ending::Cause::Signal &&
           (ending.number == SIGINT || ending.number == SIGTERM || ending.number == SIGHUP);
}

/// Removes the files of each `PendingFile` that a dead process had in `folder`.
void sweep(const fs::path& folder, pid_t process) {
    const std::string prefix = fmt::format(".brepair-{}-", process);
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
         entry.increment(error))
        if (entry->path().filename().native().starts_with(prefix)) fs::remove(entry->path(), error);
}

class Run {
public:
    Run(const Plan& plan, const Batch& batch, const Observer& observer)
        : plan_(plan), batch_(batch), observer_(observer), ledger_(batch), rows_(plan.items.size()) {}

    BatchResult toEnd() {
        // In this time a process can pass its limit on memory by a few tens of MiB.
        constexpr std::chrono::milliseconds interval(10);
        BatchResult result{.resumed = resume()};
        while ((!waiting_.empty() || !running_.empty()) && !mustStop()) {
            while (!waiting_.empty() && int(running_.size()) < batch_.jobs) startNext();
            std::this_thread::sleep_for(interval);
            running_.remove_if([&](Running& job) { return collect(job); });
        }
        while (!running_.empty()) {
            const fs::path folder = folderOf(running_.front().index);
            const pid_t process = running_.front().process.id();
            running_.pop_front();
            sweep(folder, process);
        }
        ledger_.writeSummary(plan_, rows_);
        for (const std::optional<Row>& row : rows_)
            if (row) result.rows.push_back(*row);
        return result;
    }

private:
    struct Running {
        Running(size_t item, std::string begunWith, const std::vector<std::string>& command, const Limits& limits)
            : index(item), signature(std::move(begunWith)), process(command, limits) {}
        size_t index;
        std::string signature;
        Process process;
    };

    bool mustStop() const { return observer_.mustStop && observer_.mustStop(); }
    fs::path folderOf(size_t index) const { return (batch_.folder / plan_.items[index].report).parent_path(); }

    /// \returns how many files of the shard need not be done again.
    int resume() {
        int resumed = 0;
        for (size_t i = batch_.shard.index - 1; i < rows_.size(); i += batch_.shard.count) {
            rows_[i] = ledger_.find(plan_.items[i]);
            if (batch_.retry && rows_[i]->state > State::Faults) rows_[i] = Row{.input = plan_.items[i].name};
            if (rows_[i]->state == State::Pending)
                waiting_.push_back(i);
            else
                ++resumed;
        }
        total_ = int(waiting_.size());
        return resumed;
    }

    void startNext() {
        const size_t index = waiting_.front();
        const Item& item = plan_.items[index];
        waiting_.pop_front();
        try {
            makeFolder(folderOf(index));
            // An earlier report would pass for that of a process that fails to write one.
            std::error_code unwritable;  // The process will say so.
            fs::remove(batch_.folder / item.report, unwritable);
            running_.emplace_back(index, ledger_.signatureOf(item), commandFor(item, batch_), batch_.limits);
        } catch (const std::runtime_error& error) {
            finish(index, {.input = item.name, .state = State::Failed, .message = error.what()});
        }
    }

    /// \returns whether the job has ended.
    bool collect(Running& job) {
        const std::optional<Ending> ending = job.process.poll();
        if (!ending) return false;
        if (ending->cause != Ending::Cause::Exit) sweep(folderOf(job.index), job.process.id());
        if (ending->cause == Ending::Cause::Signal && mustStop()) return true;
        const Item& item = plan_.items[job.index];
        const Row row = rowOf(item, *ending, batch_);
        try {
            if (!wasInterrupted(*ending)) ledger_.record(item, job.signature, row);
        } catch (const OutputError& error) {
            if (observer_.warn) observer_.warn(fmt::format("{}; the next run will do this file again", error.what()));
        }
        finish(job.index, row);
        return true;
    }

    void finish(size_t index, const Row& row) {
        rows_[index] = row;
        if (observer_.finished) observer_.finished(row, ++finished_, total_);
    }

    const Plan& plan_;
    const Batch& batch_;
    const Observer& observer_;
    Ledger ledger_;
    std::vector<std::optional<Row>> rows_;  ///< Empty for the files of other shards.
    std::deque<size_t> waiting_;
    std::list<Running> running_;
    int total_ = 0;
    int finished_ = 0;
};

}  // namespace

BatchResult runBatch(const Plan& plan, const Batch& batch, const Observer& observer) {
    if (batch.jobs < 1 || batch.shard.index < 1 || batch.shard.index > batch.shard.count)
        throw std::invalid_argument("a batch needs at least one job, and a shard from 1 to their number");
    return Run(plan, batch, observer).toEnd();
}

}  // namespace brepair::batch
