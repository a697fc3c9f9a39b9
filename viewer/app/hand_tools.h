#pragma once

#include <QObject>

#include "viewer/app/document.h"
#include "viewer/scene/measure.h"

namespace brepair::viewer {

using Highlight = std::shared_ptr<const std::vector<Batch>>;

/// The work of the brush, of a split and of the measure tool, until it is given as an instruction or dropped.
class HandTools : public QObject {
    Q_OBJECT

public:
    explicit HandTools(Document& document);

    /// In mm.
    double brushRadius() const;
    double brushShare() const { return brushShare_; }
    /// \param share of the part's diagonal.
    void setBrushShare(double share);

    /// Each takes a point of the input.
    void dab(const Vec3& point);
    void growFrom(const Vec3& point);
    void draw(const Vec3& point);

    bool hasPaint() const { return !painting_.dabs.empty(); }
    const std::optional<Brush::Fit>& fit() const { return fit_; }
    /// Makes one face of what is painted, or has it ignored.
    void applyPaint(Action action);
    /// Splits a face along what has been drawn.
    void applyStroke();

    void touch(const Touch& touch);
    const Measurement& measurement() const { return measurement_; }

    void clear();
    /// Null if there is nothing to show.
    const Highlight& highlight(Side side) const { return highlights_[size_t(side)]; }
    bool busy() const { return worker_.busy(); }

Q_SIGNALS:
    void changed();

private:
    std::shared_ptr<Easel> easel();
    void preview();
    void sketch(const Sketch& input, const Sketch& result);

    Document& document_;
    double brushShare_ = 0.02;
    Painting painting_;
    std::optional<Brush::Fit> fit_;
    bool stale_ = false;  ///< There are dabs that the running preview does not have.
    std::vector<Vec3> stroke_;
    std::vector<Touch> touches_;
    Measurement measurement_;
    std::array<Highlight, 2> highlights_;
    std::shared_ptr<Easel> easel_;
    Worker worker_;
};

}  // namespace brepair::viewer
