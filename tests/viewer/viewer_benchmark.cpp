// Times the viewer through its window: xvfb-run -s '-screen 0 1600x1000x24' benchmark_viewer

#include <Standard_Failure.hxx>

#include <fmt/format.h>

#include <QElapsedTimer>
#include <QLineEdit>
#include <QMenu>
#include <QPushButton>
#include <QTest>

#include "tests/benchmarks/specimens.h"
#include "tests/support/parts.h"
#include "tests/support/spoil.h"
#include "tests/support/stl_text.h"
#include "tests/viewer/driver.h"
#include "viewer/scene/wording.h"

namespace brepair::test {
namespace {

using namespace viewer;

/// A ring of `4 * side * side` triangles, cut into eight sectors by cracks of about 0.005 mm, with a hole on top.
struct Ring {
    explicit Ring(int segments) : side(segments) {
        const int sector = 2 * side / 8;
        for (int i = 0; i < 2 * side; ++i) {
            const double end = i + 1 - ((i + 1) % sector == 0 ? 0.005 * side / (pi * 80) : 0);
            for (int j = 0; j < side; ++j) {
                if (std::abs(i - holeColumn()) < side / 40 && std::abs(j - side / 4) < side / 20) continue;
                const int base = mesh.pointCount();
                mesh.points.insert(mesh.points.end(), {at(i, j), at(end, j), at(end, j + 1), at(i, j + 1)});
                mesh.triangles.push_back({base, base + 1, base + 2});
                mesh.triangles.push_back({base, base + 2, base + 3});
            }
        }
    }

    Vec3 at(double around, int across) const {
        const double turn = 2 * pi * (across % side) / side;
        const double radius = 80 + 20 * std::cos(turn);
        return {radius * std::cos(pi * around / side), radius * std::sin(pi * around / side), 20 * std::sin(turn)};
    }
    int holeColumn() const { return 2 * side * 13 / 16; }
    Vec3 inHole() const { return at(holeColumn(), side / 4); }
    Vec3 onSeam() const { return at(0, side / 4); }

    int side;
    Mesh mesh;
};

double millisecondsOf(const QElapsedTimer& timer) { return double(timer.nsecsElapsed()) / 1e6; }

/// From the button going down to the new result reaching the thread of the user interface.
void timeClicks(Driver& user, DecisionKind kind, const Vec3& point) {
    const std::string_view subject = nameOf(kind);
    std::vector<double> times;
    QElapsedTimer timer;
    const auto connection = QObject::connect(&user.window.document(), &Document::sceneChanged,
                                             [&] { times.push_back(millisecondsOf(timer)); });
    constexpr size_t clicks = 10;
    for (size_t i = 0; i < clicks; ++i) {
        timer.start();
        user.click(user.view(Side::Input), point);
    }
    QObject::disconnect(connection);
    const Decision* hit = user.window.workspace().selected();
    if (times.size() != clicks || hit == nullptr || hit->id.kind != kind)
        throw std::runtime_error(fmt::format("a click missed the {}", subject));
    std::ranges::sort(times);
    fmt::print("  click on a {} to new result: median {:.0f} ms, from {:.0f} to {:.0f}\n", subject, times[clicks / 2],
               times.front(), times.back());
}

/// From `act` to the converted solid reaching the thread of the user interface. Each try is undone.
void timeEdits(Driver& user, const char* name, int tries, const std::function<void(int)>& prepare,
               const std::function<void()>& act) {
    std::vector<double> times;
    for (int i = 0; i < tries; ++i) {
        prepare(i);
        QElapsedTimer timer;
        std::optional<double> time;
        const auto connection = QObject::connect(&user.window.document(), &Document::sceneChanged, [&] {
            if (!time && user.scene().converted()) time = millisecondsOf(timer);
        });
        timer.start();
        act();
        user.settle();
        QObject::disconnect(connection);
        if (!time || !user.scene().outcome().unapplied.empty())
            throw std::runtime_error(fmt::format("'{}' had no effect", name));
        times.push_back(*time);
        user.press({"Ctrl+Z"});
    }
    std::ranges::sort(times);
    fmt::print("  {}: median {:.0f} ms, from {:.0f} to {:.0f}\n", name, times[times.size() / 2], times.front(),
               times.back());
}

void openToConvert(Driver& user, const Scratch& scratch, const Mesh& mesh) {
    FileFlow::setConvertsByDefault(true);
    user.window.setUpdatesEnabled(false);
    user.open(scratch.write("part.stl", binaryStl(mesh)));
    fmt::print("{} triangles converted to {} faces\n", mesh.triangleCount(),
               countOf(user.scene().outcome().shape, TopAbs_FACE));
}

void measureFaces() {
    const Scratch scratch;
    Driver user;
    Mesh plate = plateWithBosses(30000);
    for (Vec3& point : plate.points)
        if (const Vec3 offset(point.X() - 5, point.Y() - 5, 0); norm(offset) < 1.3) point -= offset * 0.2;
    openToConvert(user, scratch, plate);
    Workspace& workspace = user.window.workspace();
    std::vector<Decision> cones = user.decisions(DecisionKind::Region, Action::Cone);
    std::erase_if(cones, [&](const Decision& cone) {
        return !titleOfFaces(user.scene(), cone.place.resultElements).starts_with("Chamfer");
    });
    auto selectCone = [&](int i) {
        workspace.select(selectionOf(user.scene(), cones.at(i).id));
        user.settle();
    };
    timeEdits(user, "a chamfer keeps its facets", 7, selectCone, [&] {
        for (QAction* action : user.control<QPushButton>("Surface").menu()->actions())
            if (action->text() == "Keep the facets") action->trigger();
    });
    timeEdits(user, "a chamfer is made sharp", 3, selectCone, [&] { user.push("Make sharp"); });
    int tried = 0;
    auto selectNarrow = [&](int i) {
        tried = i;
        user.pickRow({"Features", "1 hole"});
    };
    timeEdits(user, "a diameter is typed for one hole", 7, selectNarrow,
              [&] { user.type("Diameter", QString::number(1.8 + 0.01 * tried)); });
    timeEdits(
        user, "a diameter is typed for 98 holes", 7,
        [&](int i) {
            tried = i;
            user.pickRow({"Features", "98 holes"});
        },
        [&] { user.type("Diameter", QString::number(2.2 + 0.01 * tried)); });
}

void measureScan() {
    const Scratch scratch;
    Driver user;
    openToConvert(user, scratch, scanOf(distanceToBearingBlock(), 25, 0.276, 1));
    user.press({"R"});
    auto paint = [&](int i) {
        user.stroke(user.view(Side::Input), {{-10.0 + i, -12, -5}, {10, -12, -5}, {10, -12, -3}});
    };
    timeEdits(user, "a painted face", 5, paint, [&] { user.push("Plane"); });
}

void measure(int side, bool withClicks) {
    const Scratch scratch;
    const Ring ring(side);
    const auto file = scratch.write("ring.stl", binaryStl(ring.mesh));
    fmt::print("{} triangles\n", ring.mesh.triangleCount());
    Driver user;
    user.window.setUpdatesEnabled(false);

    QElapsedTimer total;
    QElapsedTimer sinceBeat;
    double longestStall = 0;
    QTimer heart;
    QObject::connect(&heart, &QTimer::timeout, [&] {
        longestStall = std::max(longestStall, millisecondsOf(sinceBeat));
        sinceBeat.start();
    });
    heart.start(1);
    total.start();
    sinceBeat.start();
    user.open(file);
    heart.stop();
    if (!user.status().contains("Closed valid solid")) throw std::runtime_error(user.status().toStdString());
    fmt::print("  open, repair and audit: {:.0f} ms; longest wait of an event, drawing aside: {:.0f} ms\n",
               millisecondsOf(total), longestStall);
    if (withClicks) {
        timeClicks(user, DecisionKind::Hole, ring.inHole());
        timeClicks(user, DecisionKind::Seam, ring.onSeam());
    }
    total.start();
    user.hover(user.view(Side::Result), ring.onSeam());
    fmt::print("  hover, drawing aside: {:.0f} ms\n", millisecondsOf(total));

    user.window.setUpdatesEnabled(true);
    total.start();
    user.window.grab();
    fmt::print("  first frame of both windows: {:.0f} ms\n", millisecondsOf(total));
    user.settle();
    LinkedCamera& camera = user.window.workspace().camera();
    camera.set(camera.get().orbited(camera.get().centre, 0.1, 0));
    total.start();
    user.window.grab();
    fmt::print("  frame after a turn: {:.0f} ms\n", millisecondsOf(total));
}

}  // namespace
}  // namespace brepair::test

int main(int argc, char** argv) {
    try {
        const brepair::test::SandboxedApplication application(argc, argv);
        brepair::viewer::FileFlow::setConvertsByDefault(false);
        brepair::test::measure(160, true);
        brepair::test::measure(504, false);
        brepair::test::measureFaces();
        brepair::test::measureScan();
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "benchmark_viewer: %s\n", error.what());
    } catch (const Standard_Failure& failure) {
        std::fprintf(stderr, "benchmark_viewer: %s\n", failure.GetMessageString());
    }
    return 1;
}
