#include "occt_ext/shape_process/readers.h"

#include <IGESBasic_GroupWithoutBackP.hxx>
#include <IGESBasic_SubfigureDef.hxx>
#include <IGESControl_Controller.hxx>
#include <IGESData_HArray1OfIGESEntity.hxx>
#include <IGESSelect_WorkLibrary.hxx>
#include <IGESSolid_Face.hxx>
#include <IGESSolid_Shell.hxx>
#include <IGESToBRep.hxx>
#include <IGESToBRep_Actor.hxx>
#include <Interface_InterfaceModel.hxx>
#include <Interface_Protocol.hxx>
#include <Interface_ShareFlags.hxx>
#include <Message_ProgressScope.hxx>
#include <STEPCAFControl_Controller.hxx>
#include <STEPControl_ActorRead.hxx>
#include <StepBasic_ProductDefinition.hxx>

#include <mutex>
#include <vector>

#include "occt_ext/shape_process/part_healer.h"

namespace brepair::importing {
namespace {

std::string& readerSequence() {
    static std::string sequence;
    return sequence;
}

/// Heals each root when it is whole. `Product` is the entity that stands for a part or an assembly.
template <class Actor, class Product>
class HealingActor : public Actor {
public:
    Handle(Transfer_Binder)
        Transfer(const Handle(Standard_Transient) & start, const Handle(Transfer_TransientProcess) & process,
                 const Message_ProgressRange& progress) override {
        // An actor calls itself for some of the entities within a root.
        static thread_local bool busy = false;
        if (busy || readerSequence().empty()) return Actor::Transfer(start, process, progress);
        struct Busy {
            Busy() { busy = true; }
            ~Busy() { busy = false; }
        } const guard;

        Message_ProgressScope scope(progress, nullptr, 2);
        // The process has already listed `start` itself, last.
        const int firstItem = std::max(1, process->NbMapped());
        Handle(Transfer_Binder) root = Actor::Transfer(start, process, scope.Next());
        if (root) healParts({root, process, firstItem, STANDARD_TYPE(Product)}, readerSequence(), scope.Next());
        return root;
    }
};

/// Makes one root of the visible surfaces that are roots each, as most IGES files have them.
void groupLooseSurfaces(const Handle(Interface_InterfaceModel) & model, const Handle(Interface_Protocol) & protocol) {
    const Interface_ShareFlags sharing(model, protocol);
    std::vector<Handle(IGESData_IGESEntity)> loose;
    for (int root = 1; root <= sharing.NbRoots(); ++root) {
        const auto entity = Handle(IGESData_IGESEntity)::DownCast(sharing.Root(root));
        if (entity && entity->BlankStatus() == 0 && !model->IsErrorEntity(model->Number(entity)) &&
            (IGESToBRep::IsTopoSurface(entity) || entity->IsKind(STANDARD_TYPE(IGESSolid_Face)) ||
             entity->IsKind(STANDARD_TYPE(IGESSolid_Shell))))
            loose.push_back(entity);
    }
    if (loose.size() < 2) return;
    const Handle(IGESData_HArray1OfIGESEntity) members = new IGESData_HArray1OfIGESEntity(1, int(loose.size()));
    for (int i = 0; i < int(loose.size()); ++i) members->SetValue(i + 1, loose[i]);
    const Handle(IGESBasic_GroupWithoutBackP) group = new IGESBasic_GroupWithoutBackP;
    group->Init(members);
    model->AddEntity(group);
}

class GroupingLibrary : public IGESSelect_WorkLibrary {
public:
    Standard_Integer ReadFile(Standard_CString name, Handle(Interface_InterfaceModel) & model,
                              const Handle(Interface_Protocol) & protocol) const override {
        const int status = IGESSelect_WorkLibrary::ReadFile(name, model, protocol);
        if (status == 0 && model && !readerSequence().empty()) groupLooseSurfaces(model, protocol);
        return status;
    }
};

// OCCT lets a controller take the place only of one that it derives from, and keeps it when that one is recorded later.
// Hence the run-time types, and XCAF's controller as the base.
class HealingStepController : public STEPCAFControl_Controller {
public:
    HealingStepController() { myAdaptorRead = new HealingActor<STEPControl_ActorRead, StepBasic_ProductDefinition>; }
    DEFINE_STANDARD_RTTI_INLINE(HealingStepController, STEPCAFControl_Controller)
};

class HealingIgesController : public IGESControl_Controller {
public:
    HealingIgesController() {
        myAdaptorRead = new HealingActor<IGESToBRep_Actor, IGESBasic_SubfigureDef>;
        myAdaptorLibrary = new GroupingLibrary;
    }
    DEFINE_STANDARD_RTTI_INLINE(HealingIgesController, IGESControl_Controller)
};

void recordControllers() {
    STEPControl_Controller::Init();
    STEPCAFControl_Controller::Init();
    IGESControl_Controller::Init();
    Handle(XSControl_Controller)(new HealingStepController)->AutoRecord();
    Handle(XSControl_Controller)(new HealingIgesController)->AutoRecord();
}

}  // namespace

void setReaderSequence(const std::string& sequence) {
    static std::once_flag recorded;
    if (!sequence.empty()) std::call_once(recorded, recordControllers);
    readerSequence() = sequence;
}

}  // namespace brepair::importing
