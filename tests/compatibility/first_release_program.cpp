// first_release_program SESSION: calls each function of the library as version1/brepair declares it.
#include <BRepPrimAPI_MakeBox.hxx>

#include <brepair/brepair.h>

#include <array>
#include <cstring>
#include <iostream>

namespace {

/// A library that took the options for longer than they are would read the rubbish behind them.
struct Followed {
    Followed() { std::memset(rubbish.data(), 0xFF, rubbish.size()); }

    brepair::Options options;
    std::array<char, 64> rubbish{};
};

bool stagesWork(const char* sessionFile) {
    const TopoDS_Shape box = BRepPrimAPI_MakeBox(10, 20, 30).Shape();
    Followed followed;
    followed.options.tolerance = 0.25;
    bool work = brepair::check(box, followed.options).empty();
    for (const auto stage : {&brepair::repair, &brepair::convert, &brepair::beautify}) {
        const brepair::Result result = stage(box, followed.options, {}, {});
        work = work && result.sound() && result.tolerance == 0.25 && result.shape.ShapeType() == TopAbs_SOLID;
    }
    const brepair::Session session = brepair::readSession(sessionFile);
    return work && session.options.tolerance == 0.05 && session.options.areaWeight == 2 &&
           session.overrides.size() == 5;
}

}  // namespace

int main(int argc, char** argv) {
    try {
        if (argc == 2 && stagesWork(argv[1])) return 0;
        std::cerr << "a result is not that of the first release\n";
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
    }
    return 1;
}
