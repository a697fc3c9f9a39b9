#pragma once

#include <QTimer>
#include <QVariantAnimation>

#include "viewer/app/document.h"
#include "viewer/app/hand_tools.h"
#include "viewer/scene/picture.h"

namespace brepair::viewer {

/// The camera that a pair of windows shares.
class LinkedCamera : public QObject {
    Q_OBJECT

public:
    LinkedCamera();

    const Camera& get() const { return camera_; }
    /// Where the camera is, or will be when it lands.
    const Camera& destination() const { return flying() ? to_ : camera_; }
    bool flying() const { return flight_.state() == QAbstractAnimation::Running; }
    void set(const Camera& camera);
    void flyTo(const Camera& camera);

    double aspect = 1;  ///< Width over height of its windows.
    /// Cut away what stands in front of the centre, so that a fault inside the part shows.
    bool clearsView = false;

Q_SIGNALS:
    void changed();

private:
    Camera camera_, from_, to_;
    QVariantAnimation flight_;
};

/// What all the windows on a document have in common: how it is drawn, what is selected, and what a click means.
class Workspace : public QObject {
    Q_OBJECT

public:
    /// Something that is marked in both windows.
    struct Mark : Selection {
        std::array<Highlight, 2> highlights;
    };

    explicit Workspace(Document& document);

    Document& document() const { return document_; }
    const Scene* scene() const { return document_.scene().get(); }
    LinkedCamera& camera() { return camera_; }

    const Style& style() const { return style_; }
    void setStyle(const Style& style);
    const std::shared_ptr<const Picture>& picture(Side side) const { return pictures_[size_t(side)]; }
    /// Whether the pictures and the camera have caught up with all that was asked for.
    bool settled() const {
        return document_.activity().isEmpty() && !painter_.busy() && !camera_.flying() && !hands_.busy();
    }

    void setBlinking(bool blinking);
    bool showsGhosts() const { return showsGhosts_; }
    const std::optional<Cut>& section() const { return section_; }
    void setSection(const std::optional<Cut>& section);
    /// The cut that lays bare what was last flown to, if that is inside the part.
    const std::optional<Cut>& revealing() const { return revealing_; }

    const Mark& selection() const { return selection_; }
    const Mark& hover() const { return hover_; }
    /// Null if nothing is selected, or a border is.
    const Decision* selected() const;
    void select(const Selection& selection);
    void setHover(const Selection& hover);
    /// Adds a face to those that are selected, or takes it from them.
    void toggleFace(int face);
    /// What a click selects.
    Selection selectionBy(const Click& click) const;

    Tool tool() const { return tool_; }
    void setTool(Tool tool);
    HandTools& hands() { return hands_; }
    Click clickAt(const Probe& probe) const;
    void carryOut(const Click& click);

    /// A camera that shows `closeUp`, turned only if the present direction would hide it.
    Camera cameraOn(const CloseUp& closeUp) const;
    /// Each turns or cuts the view if what it flies to would be hidden.
    void flyTo(const Place& place);
    void flyToSelection();
    /// Shows the whole part along a direction in the axes of the export.
    void lookAlong(const Vec3& direction);
    Camera fitted(const Camera& camera) const;

    /// The cameras of the zoom windows, by their numbers.
    const std::map<int, const LinkedCamera*>& zooms() const { return zooms_; }
    /// \returns the lowest free number.
    int addZoom(const LinkedCamera& camera);
    void removeZoom(int number);
    void openZoomOn(const Decision& decision);

Q_SIGNALS:
    /// Anything that a window draws.
    void changed();
    void styleChanged();
    void selectionChanged();
    void toolChanged();
    void painterChanged();
    void zoomRequested(const Camera& camera, bool clearsView, const QString& title);

private:
    void followScene();
    void paint();
    /// With the Z axis of the export up.
    Camera facing(const Camera& camera, const Vec3& direction) const;
    Mark markOf(const Selection& selection) const;
    void fly(const CloseUp& closeUp, const std::function<Vantage(const Vec3&)>& vantageAlong);

    Document& document_;
    std::shared_ptr<const Scene> marked_;  ///< The scene that the selection is of.
    LinkedCamera camera_;
    Style style_;
    std::array<std::shared_ptr<const Picture>, 2> pictures_;
    QTimer blink_;
    bool showsGhosts_ = true;
    std::optional<Cut> section_, revealing_;
    Mark selection_, hover_;
    Tool tool_ = Tool::Overrule;
    std::optional<DecisionId> anchor_;
    std::map<int, const LinkedCamera*> zooms_;
    HandTools hands_;
    /// The scene and the style of the pictures.
    std::pair<std::shared_ptr<const Scene>, Style> painted_;
    Worker painter_;
};

}  // namespace brepair::viewer
