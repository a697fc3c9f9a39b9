#include "viewer/app/face_controls.h"

#include <QMenu>

#include "core/beautify/relations.h"
#include "viewer/app/conversions.h"
#include "viewer/app/regularity_controls.h"
#include "viewer/scene/faces.h"
#include "viewer/scene/outline.h"
#include "viewer/scene/relating.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {
namespace {

constexpr double angleStep = 0.01;

class FaceSheet : public Sheet {
public:
    explicit FaceSheet(Workspace& workspace)
        : Sheet(textOf(titleOfFaces(*workspace.scene(), workspace.selection().faces))),
          workspace_(workspace),
          document_(workspace.document()),
          scene_(document_.scene()),
          faces_(workspace.selection().faces) {
        findFeature();
        const Decision* region = workspace.selected();
        if (region != nullptr) addFit(*region);
        constexpr size_t mostRelated = 12;
        if (faces_.size() >= 2 && faces_.size() <= mostRelated) addRelations();
        if (feature_ != nullptr ? feature_->kind > FormFeatures::Kind::Gear : faces_.size() == 1) addDimensions();
        addReshaping();
        constexpr size_t mostForFrame = 3;
        if (faces_.size() <= mostForFrame)
            addButton("Set the axes",
                      [this] { instruct({Action::Frame}, pointsOn(faces_), "Set the coordinate system"); })
                ->setToolTip(
                    "The part stands on the first face, or has it as its Z axis. The others give X and the origin.");
        if (region != nullptr) addAnswers(*region);
        if (faces_.size() == 1) addRegularities();
    }

private:
    const TopoDS_Shape& shape() const { return scene_->outcome().shape; }

    void instruct(const Choice& choice, std::vector<Vec3> points, const QString& name) {
        document_.instruct(choice, std::move(points), name);
    }

    std::vector<Vec3> pointsOn(const std::vector<int>& faces) const {
        std::vector<Vec3> points;
        points.reserve(faces.size());
        for (const int face : faces) points.push_back(pointOn(scene_->figure(Side::Result).tessellation, {face}));
        return points;
    }

    /// Each face follows the one that was picked last.
    void relate(const Choice& choice, const QString& name) {
        std::vector<Instruction> relations;
        for (size_t i = 0; i + 1 < faces_.size(); ++i)
            relations.push_back(relationOf(*scene_, choice, faces_[i], faces_.back()));
        document_.instruct(relations, name);
    }

    /// The alike features that hold every selected face.
    void findFeature() {
        for (const FormFeatures& alike : scene_->features()) {
            std::vector<int> touched;
            for (const std::vector<int>& own : alike.faces)
                if (std::ranges::find_first_of(own, faces_) != own.end())
                    touched.insert(touched.end(), own.begin(), own.end());
            if (!std::ranges::all_of(faces_, [&](int face) { return std::ranges::count(touched, face) > 0; })) continue;
            feature_ = &alike;
            whole_ = std::move(touched);
        }
    }

    void addFit(const Decision& region) {
        const std::string reason = tidied(region.reason, scene_->step());
        const size_t remarks = reason.find("; ");
        QString text = region.size < scene_->step() ? "It lies on the input"
                                                    : "Within " + textOf(roughLengthOf(region.size)) + " of the input";
        if (region.chosen.action == Action::Facets)
            text = textOf(capitalised(reason));
        else if (remarks != std::string::npos)
            text += textOf(reason.substr(remarks));
        addText(text + '.')->setToolTip(plainTip(textOf(capitalised(reason))));
    }

    std::vector<const Decision*> regularitiesOf(int face) const {
        std::vector<const Decision*> found;
        for (const Decision& decision : scene_->decisions())
            if (decision.id.kind == DecisionKind::Regularity &&
                std::ranges::count(decision.place.resultElements, face) > 0)
                found.push_back(&decision);
        return found;
    }

    void addDimensions() {
        for (const Decision* regularity : regularitiesOf(faces_.front()))
            if (regularity->meaning == "cone angle") addValueField(*this, document_, *regularity, "Cone angle");
        const auto surface = analyticSurfaceOf(shape(), faces_.front());
        if (!surface || surface->kind == SurfaceKind::Plane || surface->kind == SurfaceKind::Cone) return;
        // The whole of each feature takes the size, and nothing else does.
        std::vector<int> round = feature_ != nullptr ? whole_ : faces_;
        std::erase_if(round, [&](int face) {
            return std::abs(analyticSurfaceOf(shape(), face).value_or(Surface()).radius - surface->radius) >
                   scene_->step();
        });
        const bool isFillet = surface->kind == SurfaceKind::Torus ||
                              (feature_ != nullptr && feature_->kind == FormFeatures::Kind::Fillet);
        const QString name = isFillet ? "Radius" : "Diameter";
        hasRadius_ = true;
        // A regularity of just these faces is the quicker to change.
        for (const Decision* regularity : regularitiesOf(faces_.front()))
            if (regularity->meaning == "radius" &&
                std::ranges::is_permutation(regularity->place.resultElements, round) &&
                (regularity->reason.find("Ø") == std::string::npos) == isFillet)
                return addValueField(*this, document_, *regularity, name);
        const double radii = isFillet ? 1 : 2;
        addField(name, textOf(figureOf(radii * surface->radius, scene_->step())), "mm",
                 [this, round, radii, name](double typed) {
                     std::vector<Vec3> points;
                     points.reserve(round.size());
                     for (const int face : round) points.push_back(pointOnInput(*scene_, face));
                     instruct({Action::Radius, {}, typed / radii}, std::move(points), "Set the " + name.toLower());
                 });
    }

    void addRelations() {
        const auto a = analyticSurfaceOf(shape(), faces_.front());
        const auto b = analyticSurfaceOf(shape(), faces_.back());
        if (!a || !b) return;
        // No face is turned by more than half a right angle.
        auto suits = [&](Action action, int face) {
            const auto own = analyticSurfaceOf(shape(), face);
            if (!own || !regular::canRelate(action, own->kind, b->kind)) return false;
            const bool ringOnPlane = action == Action::Tangent && std::max(own->kind, b->kind) == SurfaceKind::Torus;
            return action == Action::Equal ||
                   (angleOf(*own, *b).value_or(0) > pi / 4) == (action == Action::Square || ringOnPlane);
        };
        for (const Action action :
             {Action::Parallel, Action::Square, Action::Coaxial, Action::Coplanar, Action::Equal, Action::Tangent}) {
            const QString name = textOf(nameOf(action));
            if (std::all_of(faces_.begin(), faces_.end() - 1, [&](int face) { return suits(action, face); }))
                addButton(
                    textOf(capitalised(nameOf(action))),
                    [this, action, name] { relate({action}, "Make the faces " + name); }, 3)
                    ->setToolTip("The face that was picked last stays, and the others follow it");
        }
        if (faces_.size() > 2) return;
        auto addMeasure = [&](Action action, const std::string& value, const char* unit) {
            addField(textOf(capitalised(nameOf(action))), textOf(value), unit, [this, action](double typed) {
                relate({action, {}, typed}, textOf(commandFor(DecisionKind::Instruction, {action})));
            });
        };
        if (const auto apart = separationOf(*a, *b, pointsOn(faces_).back()))
            addMeasure(Action::Distance, figureOf(*apart, scene_->step()), "mm");
        if (const auto angle = angleOf(*a, *b)) addMeasure(Action::Angle, figureOf(*angle / degree, angleStep), "°");
    }

    /// Whether the selection is one face that may be what a scanner or a designer has made of an edge.
    bool mayBeAnEdge() const {
        using enum FormFeatures::Kind;
        if (feature_ != nullptr) return feature_->kind == Fillet || feature_->kind == Chamfer;
        const SurfaceKind kind = analyticSurfaceOf(shape(), faces_[0]).value_or(Surface{SurfaceKind::Spline}).kind;
        return faces_.size() == 1 && (kind == SurfaceKind::Cylinder || kind >= SurfaceKind::Torus);
    }

    void addReshaping() {
        if (feature_ != nullptr && feature_->kind == FormFeatures::Kind::Thread && scene_->converted()) {
            addButton("Make it plain", [this] {
                instruct({Action::Fill}, pointsOn(faces_), "Make the thread plain");
            })->setToolTip("Puts a cylinder in the place of the thread");
            return;
        }
        const bool isEdge = mayBeAnEdge();
        const bool meet = faces_.size() == 2 && shareAnEdge(shape(), faces_[0], faces_[1]);
        if (meet || (isEdge && faces_.size() == 1 && !hasRadius_))
            addField("Fillet", {}, "mm", [this](double radius) {
                instruct({Action::Round, {}, radius}, pointsOn(faces_), "Round the edge");
            })->setPlaceholderText("radius");
        auto addRemoval = [this](const QString& text, const std::vector<int>& faces) {
            addButton(text, [this, text, faces] {
                instruct({Action::Discard}, pointsOn(faces), text);
                workspace_.select({});
            })->setToolTip("The faces around close over " + textOf(counted(faces.size(), "face")));
        };
        addRemoval(isEdge && feature_ != nullptr ? "Make sharp" : "Remove", feature_ != nullptr ? whole_ : faces_);
        if (faces_.size() > 1 || (feature_ != nullptr && !isEdge)) return;
        if (const std::vector<int> relief = reliefAround(shape(), faces_[0]); relief.size() > 1)
            addRemoval(QString("Remove all %1 faces").arg(relief.size()), relief);
    }

    void addAnswers(const Decision& region) {
        auto* menu = new QMenu(this);
        for (const Overruling& answer : answersTo(region, document_.edit().overrides))
            menu->addAction(textOf(answer.name), this, [this, answer] { document_.overrule(answer); });
        addButton("Surface", {})->setMenu(menu);
    }

    /// One link for each kind of relation that the face is in.
    void addRegularities() {
        std::map<std::string, const Decision*> families;
        for (const Decision* regularity : regularitiesOf(faces_[0]))
            if (regularity->chosen.action == Action::Impose) families.try_emplace(familyOf(*regularity), regularity);
        QStringList links;
        for (const auto& [family, regularity] : families)
            links << QString("<a href='%1'>%2</a>").arg(textOf(toString(regularity->id)), textOf(family));
        QLabel* label =
            addText((links.isEmpty() ? "" : links.join(" · ") + "<br>") + "Ctrl-click another face to relate the two.");
        label->setTextFormat(Qt::RichText);
        connect(label, &QLabel::linkActivated, this, [this](const QString& link) {
            workspace_.select(selectionOf(*scene_, parseDecisionId(link.toStdString())));
        });
    }

    Workspace& workspace_;
    Document& document_;
    std::shared_ptr<const Scene> scene_;
    std::vector<int> faces_;
    const FormFeatures* feature_ = nullptr;
    std::vector<int> whole_;  ///< The faces of each of those features that the selection touches.
    bool hasRadius_ = false;
};

}  // namespace

Sheet* makeFaceSheet(Workspace& workspace) { return new FaceSheet(workspace); }

}  // namespace brepair::viewer
