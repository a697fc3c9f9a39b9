#include <gtest/gtest.h>
#include <sys/resource.h>

#include <csignal>

#include "occt_ext/exchange/exchange.h"
#include "tests/support/messages.h"
#include "tests/support/scratch.h"

namespace brepair::test {
namespace {

namespace fs = std::filesystem;

TEST(PendingFile, TouchesItsTargetOnlyWhenCommitted) {
    const Scratch folder;
    const auto path = folder.write("a.txt", "earlier");
    fs::permissions(path, fs::perms::owner_read | fs::perms::owner_write);
    PendingFile(path).stream() << "abandoned";
    PendingFile file(path);
    file.stream() << "later";
    file.flush();
    EXPECT_EQ(contentOf(path), "earlier");
    EXPECT_EQ(contentOf(file.temporary()), "later");
    file.commit();
    EXPECT_EQ(contentOf(path), "later");
    EXPECT_EQ(fs::status(path).permissions(), fs::perms::owner_read | fs::perms::owner_write);
    EXPECT_EQ(folder.names(), std::vector<std::string>{"a.txt"});
}

TEST(PendingFile, WritesThroughALink) {
    const Scratch folder;
    fs::create_symlink("real.txt", folder / "link.txt");
    writeText("text", folder / "link.txt");
    EXPECT_TRUE(fs::is_symlink(folder / "link.txt"));
    EXPECT_EQ(contentOf(folder / "real.txt"), "text");
}

TEST(PendingFile, RefusesAFolderAndAMissingOne) {
    const Scratch folder;
    EXPECT_TRUE(mentions(failureOf<OutputError>([&] { writeText("", folder.path()); }), "is a folder"));
    EXPECT_TRUE(mentions(failureOf<OutputError>([&] { writeText("", folder / "no/a.txt"); }), "folder does not exist"));
}

TEST(PendingFile, RunningOutOfRoomLeavesTheEarlierFile) {
    const Scratch folder;
    const auto path = folder.write("a.txt", "earlier");
    rlimit usual{};
    ASSERT_EQ(getrlimit(RLIMIT_FSIZE, &usual), 0);
    const rlimit small{1000, usual.rlim_max};
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &small), 0);
    const std::string message = failureOf<OutputError>([&] { writeText(std::string(100000, 'x'), path); });
    ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &usual), 0);
    std::signal(SIGXFSZ, handler);

    EXPECT_TRUE(mentions(message, "a.txt: cannot be written: File too large"));
    EXPECT_EQ(contentOf(path), "earlier");
    EXPECT_EQ(folder.names().size(), 1U);
}

TEST(PendingFile, CanBeRemovedByASignalHandler) {
    const Scratch folder;
    writeText("done", folder / "a.txt");
    const PendingFile file(folder / "b.txt");
    ASSERT_EQ(folder.names().size(), 2U);
    removePendingFiles();
    EXPECT_EQ(folder.names(), std::vector<std::string>{"a.txt"});
}

TEST(IsSameFile, SeesThroughLinksAndSpellings) {
    const Scratch folder;
    const auto path = folder.write("a", "text");
    fs::create_symlink(path, folder / "soft");
    fs::create_hard_link(path, folder / "hard");
    EXPECT_TRUE(isSameFile(path, folder / "soft"));
    EXPECT_TRUE(isSameFile(path, folder / "hard"));
    EXPECT_TRUE(isSameFile(folder / "new", folder / "./new"));
    EXPECT_FALSE(isSameFile(path, folder.write("b", "text")));
}

}  // namespace
}  // namespace brepair::test
