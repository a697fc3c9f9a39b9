#include "tests/fuzz/parsers.h"

#include <algorithm>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/amf_reader.h"
#include "occt_ext/exchange/dxf_reader.h"
#include "occt_ext/exchange/gltf.h"
#include "occt_ext/exchange/gzip.h"
#include "occt_ext/exchange/lookalikes.h"
#include "occt_ext/exchange/names.h"
#include "occt_ext/exchange/obj_format.h"
#include "occt_ext/exchange/off_format.h"
#include "occt_ext/exchange/ply_format.h"
#include "occt_ext/exchange/step_mesh.h"
#include "occt_ext/exchange/step_references.h"
#include "occt_ext/exchange/stl_reader.h"
#include "occt_ext/exchange/text.h"
#include "occt_ext/exchange/threemf.h"
#include "occt_ext/exchange/unicode.h"
#include "occt_ext/job/session.h"
#include "tests/support/scratch.h"
#include "tests/support/zip_bytes.h"

namespace brepair::test {
namespace {

/// Low, so that the fuzzer meets them, and so that all that they admit is quick.
constexpr ReadLimits limits{5000, 1, 16};

void require(bool holds, const char* what) {
    if (!holds) throw std::logic_error(what);
}

void checkModel(const Model& model) {
    const Mesh mesh = meshOf(model.shape);
    require(!mesh.triangles.empty() && mesh.triangleCount() <= limits.triangles, "the triangles are within the limit");
    for (const auto& triangle : mesh.triangles)
        require(std::ranges::min(triangle) >= 0 && std::ranges::max(triangle) < mesh.pointCount(), "corners exist");
    for (const Vec3& point : mesh.points) require(std::isfinite(norm(point)), "coordinates are finite");
    require(std::isfinite(model.precision), "the precision is finite");
    require(lettersOfUtf8(model.name).has_value(), "the name is UTF-8");
    const Colouring& colouring = model.colouring;
    require(colouring.numbers.empty() || colouring.numbers.size() == mesh.triangles.size(),
            "each triangle has a colour");
    for (const int number : colouring.numbers)
        require(number >= -1 && number < std::ssize(colouring.palette), "colours exist");
    int next = 0;
    for (const MeshPart& part : model.parts) {
        require(part.firstTriangle >= next && part.firstTriangle < mesh.triangleCount(), "parts are in order");
        require(lettersOfUtf8(part.name).has_value(), "the names of parts are UTF-8");
        next = part.firstTriangle + 1;
    }
}

/// Takes the steps of `readModel` for a file whose extension names the format.
template <Model (*read)(const Source&), bool (*recognises)(std::string_view)>
bool parse(std::string_view bytes) {
    static const Scratch empty;
    Source source{.path = empty / "part", .bytes = bytes, .limits = limits};
    std::string decoded;
    try {
        if (!recognises(bytes) && isUtf16(bytes)) source.bytes = decoded = utf8OfUtf16(bytes);
        if (!recognises(source.bytes)) rejectLookalikes(source.bytes);
        Model model = read(source);
        settleNames(source.path, model);
        checkModel(model);
        return true;
    } catch (const InputError&) {
        return false;
    }
}

bool isAnything(std::string_view /*bytes*/) { return true; }

/// All that is done with a STEP file before OCCT sees it.
Model readStepExtras(const Source& source) {
    static const Scratch folder;
    const std::string unpacked = isGzip(source.bytes) ? gunzip(source.bytes, limits) : std::string(source.bytes);
    const Source plain{.path = folder / "part", .bytes = unpacked, .limits = limits};
    const StagedAssembly staged(plain);
    Model model = readStepMesh(plain).model;
    if (model.shape.IsNull()) throw InputError("has no triangles");
    return model;
}

bool isZip(std::string_view bytes) { return bytes.starts_with("PK"); }

/// A changed archive fails its checksums and never reaches the XML. So an input that is no archive is made into one:
/// each entry is an '@', its name, a new line and its content.
bool parsePackage(std::string_view bytes) {
    if (isZip(bytes)) return parse<read3mf, isZip>(bytes);
    std::vector<ZipPart> parts;
    while (!bytes.empty()) {
        bytes.remove_prefix(1);
        const std::string_view name = takeLine(bytes);
        parts.push_back({std::string(name), std::string(bytes.substr(0, bytes.find('@')))});
        bytes.remove_prefix(parts.back().content.size());
    }
    return parse<read3mf, isZip>(zipBytes(parts));
}

bool parseSession(std::string_view bytes) {
    static const Scratch folder;
    Session session;
    try {
        session = readSession(folder.write("session.json", bytes));
    } catch (const InputError&) {
        return false;
    }
    for (const auto& [id, choice] : session.overrides)
        require(parseDecisionId(toString(id)) == id, "an id can be written and read again");
    require(session.regularity >= 0 && session.regularity <= 1, "the regularity is a share");
    require(session.read.unit.value_or(1) > 0 && session.repair.tolerance.value_or(1) > 0, "lengths are positive");
    return true;
}

}  // namespace

std::span<const FuzzTarget> fuzzTargets() {
    static constexpr std::array<FuzzTarget, 10> table{{{"stl", parse<readStl, isStl>},
                                                       {"obj", parse<readObj, isObj>},
                                                       {"off", parse<readOff, isOff>},
                                                       {"ply", parse<readPly, isPly>},
                                                       {"dxf", parse<readDxf, isDxf>},
                                                       {"3mf", parsePackage},
                                                       {"amf", parse<readAmf, isAnything>},
                                                       {"gltf", parse<readGltf, isAnything>},
                                                       {"step", parse<readStepExtras, isAnything>},
                                                       {"session", parseSession}}};
    return table;
}

}  // namespace brepair::test
