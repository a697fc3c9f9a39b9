#include "viewer/scene/stage.h"

#include <AIS_InteractiveContext.hxx>
#include <AIS_ViewCube.hxx>
#include <Aspect_DisplayConnection.hxx>
#include <Aspect_NeutralWindow.hxx>
#include <OpenGl_Context.hxx>
#include <OpenGl_FrameBuffer.hxx>
#include <OpenGl_GraphicDriver.hxx>
#include <Prs3d_DatumAspect.hxx>
#include <V3d.hxx>
#include <V3d_AmbientLight.hxx>
#include <V3d_DirectionalLight.hxx>
#include <V3d_View.hxx>
#include <gp_Quaternion.hxx>

namespace brepair::viewer {
namespace {

using Role = Batch::Role;

/// Smoothing multiplies the work for each triangle, and a finer mesh than this has little to gain from it.
constexpr int mostTrianglesSmoothed = 200'000;

/// Qt's framebuffer is not sRGB, so OCCT must apply the gamma itself.
class BorrowedFramebuffer : public OpenGl_FrameBuffer {
public:
    void BindBuffer(const Handle(OpenGl_Context) & context) override {
        OpenGl_FrameBuffer::BindBuffer(context);
        context->SetFrameBufferSRGB(true, false);
    }
    void BindDrawBuffer(const Handle(OpenGl_Context) & context) override {
        OpenGl_FrameBuffer::BindDrawBuffer(context);
        context->SetFrameBufferSRGB(true, false);
    }
};

Graphic3d_MaterialAspect materialOf(Colour colour, float opacity) {
    Graphic3d_MaterialAspect material(Graphic3d_NameOfMaterial_UserDefined);
    material.SetAmbientColor(occtColourOf(colour));
    material.SetDiffuseColor(occtColourOf(colour));
    material.SetSpecularColor(occtColourOf(0x383838));
    material.SetShininess(0.25F);
    material.SetAlpha(opacity);
    return material;
}

Handle(Graphic3d_Aspects) aspectsOf(const Batch& batch, float pixelRatio) {
    Handle(Graphic3d_Aspects) aspects = new Graphic3d_Aspects();
    const float opacity = batch.role == Role::Ghost   ? 0.07F
                          : batch.role == Role::Glaze ? 0.35F
                          : batch.role == Role::Paint ? 0.6F
                          : batch.role == Role::Veil  ? 0.16F
                                                      : 1;
    aspects->SetInteriorColor(Quantity_ColorRGBA(occtColourOf(batch.colour), opacity));
    if (batch.role == Role::Lines || batch.role == Role::Points) {
        aspects->SetShadingModel(Graphic3d_TypeOfShadingModel_Unlit);
        aspects->SetLineWidth(batch.width * pixelRatio);
        aspects->SetMarkerType(Aspect_TOM_POINT);
        aspects->SetMarkerScale(batch.width * pixelRatio);
        return aspects;
    }
    aspects->SetInteriorStyle(Aspect_IS_SOLID);
    aspects->SetFaceCulling(Graphic3d_TypeOfBackfacingModel_DoubleSided);
    aspects->SetDistinguishOn();
    aspects->SetFrontMaterial(materialOf(batch.colour, opacity));
    aspects->SetBackMaterial(materialOf(batch.backColour, opacity));
    aspects->SetAlphaMode(opacity < 1 ? Graphic3d_AlphaMode_Blend : Graphic3d_AlphaMode_Opaque);
    // Surfaces step back by the half width of the widest line, and what lies on a surface by less.
    const float depth = batch.role == Role::Glaze || batch.role == Role::Paint ? 1
                        : batch.role == Role::Patch                            ? 1.5F
                                                                               : 2;
    aspects->SetPolygonOffsets(Aspect_POM_Fill, depth * pixelRatio, 16 * depth);
    return aspects;
}

/// Batches as one object. It is picked by ray casting, so it gives OCCT's selection nothing to index.
class Drawing : public AIS_InteractiveObject {
public:
    Drawing(std::vector<Batch> batches, float pixelRatio) : batches_(std::move(batches)), pixelRatio_(pixelRatio) {}

private:
    void Compute(const Handle(PrsMgr_PresentationManager) & /*manager*/,
                 const Handle(Prs3d_Presentation) & presentation, Standard_Integer /*mode*/) override {
        for (const Batch& batch : batches_) {
            const Handle(Graphic3d_Group) group = presentation->NewGroup();
            group->SetGroupPrimitivesAspect(aspectsOf(batch, pixelRatio_));
            group->AddPrimitiveArray(batch.array);
        }
    }
    void ComputeSelection(const Handle(SelectMgr_Selection) & /*selection*/, Standard_Integer /*mode*/) override {}

    std::vector<Batch> batches_;
    float pixelRatio_;
};

/// A selection as it shows where the model hides it.
std::vector<Batch> tracesOf(std::vector<Batch> batches) {
    for (Batch& batch : batches) {
        if (batch.role == Role::Glaze || batch.role == Role::Paint) batch.role = Role::Veil;
        batch.width /= 3;
    }
    return batches;
}

Handle(AIS_ViewCube) makeCube(double pixelRatio) {
    Handle(AIS_ViewCube) cube = new AIS_ViewCube();
    cube->SetSize(46 * pixelRatio);
    cube->SetBoxFacetExtension(7 * pixelRatio);
    cube->SetFontHeight(11.5 * pixelRatio);
    cube->SetFont("DejaVu Sans");
    cube->SetBoxColor(occtColourOf(0xdfe4ea));
    cube->SetTextColor(occtColourOf(0x20262e));
    cube->SetAutoStartAnimation(false);
    cube->Attributes()->SetDatumAspect(new Prs3d_DatumAspect());
    const Handle(Prs3d_DatumAspect)& axes = cube->Attributes()->DatumAspect();
    for (const auto& [axis, colour] : {std::pair(Prs3d_DatumParts_XAxis, axisColours[0]),
                                       {Prs3d_DatumParts_YAxis, axisColours[1]},
                                       {Prs3d_DatumParts_ZAxis, axisColours[2]}}) {
        axes->ShadingAspect(axis)->SetColor(occtColourOf(colour));
        axes->TextAspect(axis)->SetColor(occtColourOf(colour));
        axes->TextAspect(axis)->SetFont("DejaVu Sans");
        axes->TextAspect(axis)->SetHeight(12 * pixelRatio);
    }
    const int inset = int(72 * pixelRatio);
    cube->SetTransformPersistence(new Graphic3d_TransformPers(Graphic3d_TMF_TriedronPers, Aspect_TOTP_RIGHT_UPPER,
                                                              Graphic3d_Vec2i(inset, inset)));
    return cube;
}

bool same(const Vec3& a, const Vec3& b) { return squaredDistance(a, b) == 0; }

bool haveSameView(const Stage::Frame& a, const Stage::Frame& b) {
    return same(a.camera.centre, b.camera.centre) && same(a.camera.direction, b.camera.direction) &&
           same(a.camera.up, b.camera.up) && a.camera.span == b.camera.span &&
           std::ranges::equal(a.cuts, b.cuts, [](const Cut& p, const Cut& q) {
               return same(p.point, q.point) && same(p.normal, q.normal);
           });
}

}  // namespace

class Stage::Parts {
public:
    Parts(uintptr_t window, double pixelRatio, bool withCube) : pixelRatio_(float(pixelRatio)) {
        // One connection serves all stages, since GLX keeps state for each until the process ends.
        static const auto* display = new Handle(Aspect_DisplayConnection)(new Aspect_DisplayConnection());
        driver_ = new OpenGl_GraphicDriver(*display, false);
        driver_->ChangeOptions().buffersNoSwap = true;
        driver_->ChangeOptions().buffersOpaqueAlpha = true;
        driver_->ChangeOptions().useSystemBuffer = false;
        const Handle(V3d_Viewer) viewer = new V3d_Viewer(driver_);
        addLights(*viewer);
        context_ = new AIS_InteractiveContext(viewer);
        view_ = viewer->CreateView();
        view_->SetImmediateUpdate(false);
        view_->SetBgGradientColors(occtColourOf(0x4a5563), occtColourOf(0x232931), Aspect_GradientFillMethod_Vertical);
        view_->SetShadingModel(Graphic3d_TypeOfShadingModel_Phong);

        const Handle(OpenGl_Context) current = new OpenGl_Context();
        if (!current->Init(false)) throw std::runtime_error("OpenCASCADE cannot use this OpenGL context");
        window_ = new Aspect_NeutralWindow();
        window_->SetVirtual(true);
        window_->SetNativeHandle(window);
        window_->SetSize(1, 1);
        view_->SetWindow(window_, current->RenderingContext());
        if (withCube) context_->Display(makeCube(pixelRatio), 0, 0, false);
    }

    ~Parts() {
        context_->RemoveAll(false);
        view_->Remove();
    }

    void draw(const Frame& frame) {
        bool whole = borrowFramebuffer();
        // The world is turned as the result is exported, so that the cube shows those axes.
        if (frame.picture) turn_.SetRotation(frame.picture->placement.GetRotation());
        if (frame.picture != shown_.picture || frame.ghosts != shown_.ghosts || !haveSameView(frame, shown_)) {
            if (frame.picture) setPicture(frame);
            whole = true;
        }
        // The top layer is drawn over a kept copy of the rest, so that hovering does not draw the model again.
        const std::vector<Batch> none;
        if (frame.selection != shown_.selection || frame.picture != shown_.picture) {
            const std::vector<Batch>& selection = frame.selection ? *frame.selection : none;
            replace(selection_, selection, Graphic3d_ZLayerId_Top);
            replace(traces_, tracesOf(selection), Graphic3d_ZLayerId_Topmost);
        }
        if (frame.hover != shown_.hover) replace(hover_, frame.hover ? *frame.hover : none, Graphic3d_ZLayerId_Top);
        shown_ = frame;
        if (whole) {
            view_->Invalidate();
            view_->Redraw();
        } else {
            view_->InvalidateImmediate();
            view_->RedrawImmediate();
        }
    }

    std::optional<Vec3> touchCube(int x, int y) {
        context_->MoveTo(x, y, view_, false);
        if (!context_->HasDetected()) return {};
        const auto part = Handle(AIS_ViewCubeOwner)::DownCast(context_->DetectedOwner());
        if (part.IsNull()) return {};
        return V3d::GetProjAxis(part->MainOrientation()).Reversed().XYZ();
    }

private:
    static void addLights(V3d_Viewer& viewer) {
        auto grey = [](double level) { return Quantity_Color(level, level, level, Quantity_TOC_RGB); };
        viewer.AddLight(new V3d_AmbientLight(grey(0.34)));
        viewer.AddLight(new V3d_DirectionalLight(gp_Dir(0.2, -0.7, -1), grey(0.72), true));
        viewer.AddLight(new V3d_DirectionalLight(gp_Dir(-0.8, 0.3, -0.6), grey(0.13), true));
        viewer.SetLightOn();
    }

    /// \returns whether its size changed.
    bool borrowFramebuffer() {
        const Handle(OpenGl_Context)& gl = driver_->GetSharedContext();
        if (gl->DefaultFrameBuffer().IsNull()) gl->SetDefaultFrameBuffer(new BorrowedFramebuffer());
        const Handle(OpenGl_FrameBuffer) framebuffer = gl->DefaultFrameBuffer();
        if (!framebuffer->InitWrapper(gl)) throw std::runtime_error("OpenCASCADE cannot draw into the window");
        if (!window_->SetSize(framebuffer->GetVPSizeX(), framebuffer->GetVPSizeY())) return false;
        view_->MustBeResized();
        return true;
    }

    void replace(Handle(Drawing) & drawing, std::vector<Batch> batches, Graphic3d_ZLayerId layer) {
        if (!drawing.IsNull()) context_->Remove(drawing, false);
        drawing.Nullify();
        if (batches.empty()) return;
        drawing = new Drawing(std::move(batches), pixelRatio_);
        drawing->SetZLayer(layer);
        drawing->SetLocalTransformation(turn_);
        context_->Display(drawing, 0, -1, false);
    }

    void setPicture(const Frame& frame) {
        const Picture& picture = *frame.picture;
        auto batchesThatAre = [&](bool ghosts) {
            std::vector<Batch> batches = picture.batches;
            std::erase_if(batches, [&](const Batch& batch) { return (batch.role == Role::Ghost) != ghosts; });
            if (picture.closed && frame.cuts.empty())
                for (Batch& batch : batches) batch.backColour = batch.colour;
            return batches;
        };
        if (frame.picture != shown_.picture || (picture.closed && frame.cuts.empty() != shown_.cuts.empty())) {
            replace(model_, batchesThatAre(false), Graphic3d_ZLayerId_Default);
            replace(ghosts_, batchesThatAre(true), Graphic3d_ZLayerId_Default);
            view_->ChangeRenderingParams().NbMsaaSamples = picture.triangles <= mostTrianglesSmoothed ? 4 : 0;
        }
        if (!ghosts_.IsNull()) context_->SetViewAffinity(ghosts_, view_, frame.ghosts);

        Camera camera = frame.camera;
        camera.centre -= picture.origin;
        camera = camera.moved(turn_);
        view_->Camera()->SetEyeAndCenter(camera.centre - camera.direction * (2 * picture.size), camera.centre);
        view_->Camera()->SetUp(camera.up);
        view_->Camera()->SetScale(camera.span);
        const Handle(Graphic3d_SequenceOfHClipPlane) planes = new Graphic3d_SequenceOfHClipPlane();
        for (const Cut& cut : frame.cuts)
            planes->Append(new Graphic3d_ClipPlane(gp_Pln(cut.point - picture.origin, cut.normal).Transformed(turn_)));
        view_->SetClipPlanes(planes);
    }

    float pixelRatio_;
    Handle(OpenGl_GraphicDriver) driver_;
    Handle(AIS_InteractiveContext) context_;
    Handle(V3d_View) view_;
    Handle(Aspect_NeutralWindow) window_;
    Handle(Drawing) model_, ghosts_, selection_, traces_, hover_;
    Frame shown_;
    gp_Trsf turn_;
};

Stage::Stage(uintptr_t window, double pixelRatio, bool withCube)
    : parts_(std::make_unique<Parts>(window, pixelRatio, withCube)) {}
Stage::~Stage() = default;

void Stage::draw(const Frame& frame) { parts_->draw(frame); }

std::optional<Vec3> Stage::touchCube(int x, int y) { return parts_->touchCube(x, y); }

bool hasDisplay() {
    try {
        const Aspect_DisplayConnection connection;
        return true;
    } catch (const Standard_Failure&) {
        return false;
    }
}

}  // namespace brepair::viewer
