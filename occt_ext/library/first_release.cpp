// The entry points that programs call which were compiled before `Options` had `maxDeviation` and `unite`.
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace brepair::v0 {

struct Options {
    std::optional<double> tolerance;
    bool fillHoles;
    double areaWeight;
    double aspectWeight;
    bool beautify;
    double regularity;
    bool align;
    std::vector<int> lockedFaces;
};

/// Once the header is included, the bare name is ambiguous.
using FirstOptions = Options;

}  // namespace brepair::v0

#include "brepair/stages.h"

namespace brepair::v0 {
namespace {

template <class To, class From>
To convertedOptions(const From& from) {
    return {from.tolerance, from.fillHoles,  from.areaWeight, from.aspectWeight,
            from.beautify,  from.regularity, from.align,      from.lockedFaces};
}

}  // namespace

struct FirstSession {
    FirstOptions options;
    Overrides overrides;
};

Result convert(const TopoDS_Shape& shape, const FirstOptions& options, const Overrides& overrides,
               const Message_ProgressRange& progress) {
    return r2::convert(shape, convertedOptions<r2::Options>(options), overrides, progress);
}

Result repair(const TopoDS_Shape& shape, const FirstOptions& options, const Overrides& overrides,
              const Message_ProgressRange& progress) {
    return r2::repair(shape, convertedOptions<r2::Options>(options), overrides, progress);
}

Result beautify(const TopoDS_Shape& solid, const FirstOptions& options, const Overrides& overrides,
                const Message_ProgressRange& progress) {
    return r2::beautify(solid, convertedOptions<r2::Options>(options), overrides, progress);
}

std::vector<Fault> check(const TopoDS_Shape& shape, const FirstOptions& options,
                         const Message_ProgressRange& progress) {
    return r2::check(shape, convertedOptions<r2::Options>(options), progress);
}

FirstSession readSession(const std::string& path) {
    const r2::Session session = r2::readSession(path);
    if (session.options.maxDeviation || session.options.unite)
        throw Error(path + ": has options that this program is too old to pass on; compile it again");
    return {convertedOptions<FirstOptions>(session.options), session.overrides};
}

}  // namespace brepair::v0
