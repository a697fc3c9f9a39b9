#include "viewer/app/details_panel.h"

#include "viewer/app/conversions.h"
#include "viewer/app/face_controls.h"
#include "viewer/app/hand_controls.h"
#include "viewer/app/regularity_controls.h"
#include "viewer/scene/relating.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {

DetailsPanel::DetailsPanel(Workspace& workspace, FileFlow& files, QWidget* parent)
    : QScrollArea(parent), workspace_(workspace), files_(files) {
    setWidgetResizable(true);
    setFrameShape(QFrame::NoFrame);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    connect(&workspace, &Workspace::selectionChanged, this, &DetailsPanel::follow);
    connect(&workspace, &Workspace::toolChanged, this, &DetailsPanel::follow);
    connect(&workspace.hands(), &HandTools::changed, this, [this] {
        if (workspace_.tool() == Tool::Measure) follow();
    });
}

void DetailsPanel::setRow(Row::Kind kind, int body) {
    if (std::pair(std::exchange(heading_, kind), std::exchange(body_, body)) != std::pair(kind, body)) follow();
}

void DetailsPanel::follow() {
    if (workspace_.scene() == nullptr) return;
    // One of its buttons may be what brought us here.
    if (QWidget* last = takeWidget()) {
        last->setParent(this);
        last->deleteLater();
    }
    setWidget(makeSheet());
}

Sheet* DetailsPanel::makeSheet() {
    const Selection& selection = workspace_.selection();
    const Scene& scene = *workspace_.scene();
    if (!selection.faces.empty()) return makeFaceSheet(workspace_);
    if (const Decision* decision = workspace_.selected()) return makeDecisionSheet(*decision);
    if (selection.ids.size() > 1) return makeGroupSheet();
    if (selection.id() && selection.ids[0].kind == DecisionKind::Border)
        return new Sheet("Border", "With the Merge tool, two borders picked in turn are joined.");
    switch (workspace_.tool()) {
        case Tool::Brush:
        case Tool::Grow: return makePaintSheet(workspace_);
        case Tool::Split:
            return new Sheet("Split", "Drag a line across a face. Each side gets the surface that fits it best.");
        case Tool::Measure: return makeMeasureSheet(workspace_);
        default: break;
    }
    if (body_ >= 0 && body_ < int(scene.bodies().size())) return makeBodySheet();
    if (heading_ == Row::Kind::Regularities ||
        (workspace_.document().edit().converts() && !workspace_.document().edit().options.beautify)) {
        auto* sheet =
            new Sheet("Regularities", "What the designer is likely to have meant. Untick one to leave it inexact.");
        sheet->addWidget(makeRegularityOptions(workspace_.document()));
        return sheet;
    }
    auto* sheet = new Sheet(nameOfPath(scene.input().path.filename()),
                            textOf(capitalised(tidied(scene.outcome().meshKind, scene.step()))));
    sheet->addText("Click a face or a row to change it. N visits what is to review.");
    if (scene.outcome().scanned && !squaringUp(scene).empty())
        sheet
            ->addButton(
                "Square it up",
                [this] { workspace_.document().instruct(squaringUp(*workspace_.scene()), "Square up the part"); })
            ->setToolTip(
                "Makes the faces and holes that are within 10° of the largest plane, or of square to it, exactly so");
    return sheet;
}

Sheet* DetailsPanel::makeDecisionSheet(const Decision& decision) {
    Document& document = workspace_.document();
    auto* sheet = new Sheet(textOf(titleOf(decision)) + (decision.overridden ? ", by you" : ""),
                            textOf(capitalised(tidied(decision.reason, workspace_.scene()->step()))));
    if (decision.id.kind == DecisionKind::Regularity) addValueField(*sheet, document, decision, "Value");
    for (const Overruling& answer : answersTo(decision, document.edit().overrides))
        if (!answer.choice || !answer.choice->value)
            sheet->addButton(
                textOf(answer.name), [&document, answer] { document.overrule(answer); },
                decision.alternatives.size() > 3 ? 2 : 1);
    return sheet;
}

Sheet* DetailsPanel::makeGroupSheet() {
    const std::vector<DecisionId>& ids = workspace_.selection().ids;
    return new Sheet(textOf(counted(ids.size(), "item")), "Open the row and pick one to change it.");
}

Sheet* DetailsPanel::makeBodySheet() {
    const Scene& scene = *workspace_.scene();
    const Body& body = scene.bodies()[body_];
    auto* sheet = new Sheet(textOf(nameOfBody(scene, body_)),
                            textOf(counted(body.elements.size(), body.solid.IsNull() ? "triangle" : "face")));
    auto hideAllBut = [this, count = int(scene.bodies().size())](int shown) {
        Style style = workspace_.style();
        style.hiddenBodies.clear();
        for (int other = 0; shown >= 0 && other < count; ++other)
            if (other != shown) style.hiddenBodies.insert(other);
        workspace_.setStyle(style);
    };
    sheet->addButton("Isolate", [this, hideAllBut] { hideAllBut(body_); });
    sheet->addButton("Show all", [hideAllBut] { hideAllBut(-1); });
    // The dialog may outlast the sheet.
    connect(
        sheet->addButton("Export alone…", {}), &QPushButton::clicked, this, [this] { files_.askToExportBody(body_); },
        Qt::QueuedConnection);
    return sheet;
}

}  // namespace brepair::viewer
