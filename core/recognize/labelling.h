#pragma once

#include "core/recognize/cost.h"
#include "core/recognize/region.h"

namespace brepair {

/// Which face each triangle belongs to, and what that costs. Changes are on trial until they are kept or taken back.
class Labelling {
public:
    static constexpr int none = Segmentation::none;

    /// With no face.
    explicit Labelling(const Cost& cost);

    int faceCount() const { return int(faces_.size()); }
    int faceOf(int triangle) const { return labels_[triangle]; }
    const Surface& surfaceOf(int face) const { return faces_[face].surface; }

    int sharedOf(int face) const { return faces_[face].shared; }
    int sizeOf(int face) const { return faces_[face].size; }
    /// Ascending. No change may be on trial.
    const std::vector<int>& trianglesOf(int face);

    /// For a unit of its weight.
    double costOfTriangle(int triangle) const { return costs_[triangle]; }
    /// Likewise, with its share of the price of its face.
    double burdenOf(int triangle) const;
    double costOfEdge(int halfEdge) const { return edgeCosts_[halfEdge]; }

    /// A face that has no triangle yet, and costs nothing until it has.
    int addFace(const Surface& surface, double price, int shared = 0);
    /// No change may be on trial.
    void reprice(int face, double price);
    /// After the cost of triangles has changed. No change may be on trial.
    void recost();

    /// Gives each triangle the face that is paired with it.
    void assign(std::span<const std::pair<int, int>> moves);
    void assign(std::span<const int> triangles, int face);
    /// Moves the borders at the triangles on trial, for as long as that lowers the cost.
    void relaxBorders();
    /// Likewise at some others.
    void relaxBorders(std::vector<int> queue);

    /// What the changes on trial add to the cost.
    double change() const { return change_; }
    void keep();
    void takeBack();
    /// \returns whether the changes were kept.
    bool keepIfCheaper(double by = 0);

private:
    struct Face {
        Surface surface;
        double price = 0;
        int shared = 0;
        int size = 0;
        double weight = 0;
        std::vector<int> triangles;  ///< Also some that have left it.
    };
    struct Before {
        int triangle = 0;
        int face = none;
        double cost = 0;
    };

    double costUnder(int face, int triangle) const;
    double edgeCostBetween(int own, int other, int halfEdge) const;
    /// \returns the change in prices.
    double relabel(int triangle, int face);
    void priceEdgesOf(int triangle);
    double gainOfMove(int triangle, int face) const;

    const Cost& cost_;
    const Survey& survey_;
    std::vector<Face> faces_;
    size_t keptFaces_ = 0;
    std::vector<int> labels_;
    std::vector<double> costs_;
    std::vector<double> edgeCosts_;  ///< For each half-edge; twins have the same.
    std::vector<Before> trianglesBefore_;
    std::vector<std::pair<int, double>> edgesBefore_;
    double change_ = 0;
};

}  // namespace brepair
