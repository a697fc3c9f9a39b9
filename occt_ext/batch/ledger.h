#pragma once

#include "occt_ext/batch/batch.h"

namespace brepair::batch {

/// What has been done in a batch's folder. Each input has a file of its own there, replaced whole, so shards on any
/// number of machines can share the folder, and a run can die at any moment.
class Ledger {
public:
    /// \throws OutputError
    explicit Ledger(const Batch& batch);

    /// All that the result of `item` depends on. Take it before the work begins.
    std::string signatureOf(const Item& item) const;

    /// The row on record, if it still holds and its output is still there; otherwise a pending one.
    Row find(const Item& item) const;

    /// \throws OutputError
    void record(const Item& item, const std::string& signature, const Row& row) const;

    /// Replaces the summary with `rows` for the items that they name and with the ledger's for the others.
    /// \throws OutputError
    void writeSummary(const Plan& plan, const std::vector<std::optional<Row>>& rows) const;

private:
    std::filesystem::path pathOf(const Item& item) const;

    const Batch& batch_;
    std::filesystem::path folder_;
};

/// Makes a folder and those above it. \throws OutputError
void makeFolder(const std::filesystem::path& folder);

}  // namespace brepair::batch
