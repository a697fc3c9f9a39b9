#include "occt_ext/shape_process/part_healer.h"

#include <Message_ProgressScope.hxx>
#include <ShapeExtend_MsgRegistrator.hxx>
#include <ShapeProcess.hxx>
#include <ShapeProcess_ShapeContext.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_MapOfShape.hxx>
#include <TopoDS_Iterator.hxx>
#include <TransferBRep_BinderOfShape.hxx>

#include <map>
#include <vector>

#include "core/heal/parts.h"
#include "occt_ext/shape_job/shape_model.h"

namespace brepair::importing {
namespace {

/// The shapes that earlier roots of the file have healed, which a later one may place again.
struct Finished : Standard_Transient {
    TopTools_MapOfShape shapes;
};

Handle(Finished) finishedIn(Transfer_TransientProcess& process) {
    Handle(Standard_Transient) context;
    if (!process.GetContext(resourceName, nullptr, context)) process.SetContext(resourceName, context = new Finished);
    return static_cast<Finished*>(context.get());
}

/// The shapes in a chain of binders. They are changed in place, since a binder that was read refuses `SetResult`.
std::vector<TopoDS_Shape*> shapesIn(Handle(Transfer_Binder) binder) {
    std::vector<TopoDS_Shape*> shapes;
    for (; !binder.IsNull(); binder = binder->NextResult())
        if (const auto own = Handle(TransferBRep_BinderOfShape)::DownCast(binder); own && !own->Result().IsNull())
            shapes.push_back(const_cast<TopoDS_Shape*>(&own->Result()));
    return shapes;
}

bool hasFace(const TopoDS_Shape& shape) { return TopExp_Explorer(shape, TopAbs_FACE).More(); }

class PartHealer {
public:
    PartHealer(const Transferred& transferred, const std::string& sequence)
        : transferred_(transferred), sequence_(sequence), finished_(finishedIn(*transferred.process)) {
        const Transfer_TransientProcess& process = *transferred.process;
        for (int item = transferred.firstItem; item <= process.NbMapped(); ++item)
            if (process.Mapped(item)->IsKind(transferred.productType))
                for (const TopoDS_Shape* shape : shapesIn(process.MapItem(item)))
                    if (hasFace(*shape) && !isLoneFace(*shape))
                        products_.emplace(shape->TShape().get(), process.MapItem(item));
    }

    void run(const Message_ProgressRange& progress) {
        for (const TopoDS_Shape* root : shapesIn(transferred_.root)) findParts(root->Located({}));
        Message_ProgressScope scope(progress, "Healing", double(parts_.Extent()));
        for (int part = 1; part <= parts_.Extent() && scope.More(); ++part) heal(parts_(part), scope.Next());
        if (successors_.IsEmpty()) return;

        const Transfer_TransientProcess& process = *transferred_.process;
        for (int item = transferred_.firstItem; item <= process.NbMapped(); ++item)
            for (TopoDS_Shape* shape : shapesIn(process.MapItem(item))) {
                const TopLoc_Location* placement = dissolved_.Seek(*shape);
                *shape = successorOf(placement ? shape->Moved(*placement, false) : *shape);
            }
        for (TopoDS_Shape* root : shapesIn(transferred_.root)) *root = successorOf(*root);
    }

private:
    bool isOrHoldsProduct(const TopoDS_Shape& shape) const {
        return products_.contains(shape.TShape().get()) || finished_->shapes.Contains(shape.Located({})) ||
               holdsProduct(shape);
    }

    bool holdsProduct(const TopoDS_Shape& shape) const {
        if (shape.ShapeType() != TopAbs_COMPOUND) return false;
        for (TopoDS_Iterator child(shape, false, false); child.More(); child.Next())
            if (isOrHoldsProduct(child.Value())) return true;
        return false;
    }

    void findParts(const TopoDS_Shape& shape) {
        if (finished_->shapes.Contains(shape) || regrouped_.IsBound(shape) || !hasFace(shape)) return;
        if (!holdsProduct(shape)) {
            parts_.Add(shape);
            return;
        }
        // The loose faces of an assembly itself make one more part.
        std::vector<TopoDS_Shape> children;
        std::vector<TopoDS_Shape> loose;
        for (TopoDS_Iterator child(shape); child.More(); child.Next()) {
            const TopoDS_Shape& own = child.Value();
            const bool isLoose = !isOrHoldsProduct(own) && TopExp_Explorer(own, TopAbs_FACE, TopAbs_SOLID).More();
            (isLoose ? loose : children).push_back(own);
        }
        if (!loose.empty()) children.push_back(loose.size() == 1 ? loose[0] : compoundOf(loose));
        if (loose.size() > 1) regrouped_.Bind(shape, compoundOf(children));
        for (const TopoDS_Shape& child : children) findParts(child.Located({}));
    }

    void heal(const TopoDS_Shape& part, const Message_ProgressRange& progress) {
        const Handle(ShapeProcess_ShapeContext) context = new ShapeProcess_ShapeContext(part, resourceName);
        context->SetDetalisation(TopAbs_EDGE);
        ShapeProcess::Perform(context, sequence_.c_str(), progress);
        finished_->shapes.Add(context->Result());
        for (TopTools_DataMapOfShapeShape::Iterator entry(context->Map()); entry.More(); entry.Next())
            successors_.Bind(entry.Key(), entry.Value());
        TopTools_IndexedMapOfShape placed;
        TopExp::MapShapes(part, placed);
        for (int i = 1; i <= placed.Extent(); ++i) {
            const TopoDS_Shape own = placed(i).Located({});
            const TopoDS_Shape* next = context->Map().Seek(own);
            if (next && !next->Location().IsIdentity()) dissolved_.Bind(own, placed(i).Location());
        }

        const auto product = products_.find(part.TShape().get());
        Transfer_Binder& binder = *(product == products_.end() ? transferred_.root : product->second);
        for (ShapeExtend_DataMapOfShapeListOfMsg::Iterator entry(context->Messages()->MapShape()); entry.More();
             entry.Next())
            for (const Message_Msg& message : entry.Value())
                binder.AddWarning(TCollection_AsciiString(message.Value()).ToCString());
    }

    /// A compound is made anew, once, if anything in it has a successor.
    TopoDS_Shape successorOf(const TopoDS_Shape& shape) {
        const TopoDS_Shape key = shape.Located({});
        if (!successors_.IsBound(key) && shape.ShapeType() == TopAbs_COMPOUND && !finished_->shapes.Contains(key)) {
            std::vector<TopoDS_Shape> children;
            bool same = true;
            for (TopoDS_Iterator child(regrouped_.IsBound(key) ? regrouped_(key) : key); child.More(); child.Next()) {
                const TopoDS_Shape next = successorOf(child.Value());
                same = same && next.IsSame(child.Value());
                if (!next.IsNull()) children.push_back(next);
            }
            successors_.Bind(key, same ? key : compoundOf(children));
            finished_->shapes.Add(successors_(key));
        }
        const TopoDS_Shape* next = successors_.Seek(key);
        if (!next || next->IsSame(key)) return shape;
        return next->IsNull() ? *next : next->Moved(shape.Location(), false);
    }

    const Transferred& transferred_;
    const std::string& sequence_;
    Handle(Finished) finished_;
    std::map<const TopoDS_TShape*, Handle(Transfer_Binder)> products_;
    TopTools_IndexedMapOfShape parts_;
    TopTools_DataMapOfShapeShape regrouped_;  ///< Assemblies, with their loose faces in one compound.
    TopTools_DataMapOfShapeShape successors_;
    /// Where a part placed each shape whose successor has that placement in its geometry. Its entity does not know it.
    NCollection_DataMap<TopoDS_Shape, TopLoc_Location, TopTools_ShapeMapHasher> dissolved_;
};

}  // namespace

void healParts(const Transferred& transferred, const std::string& sequence, const Message_ProgressRange& progress) {
    PartHealer(transferred, sequence).run(progress);
}

}  // namespace brepair::importing
