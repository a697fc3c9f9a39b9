find_package(Qt6 6.4 REQUIRED COMPONENTS OpenGLWidgets Widgets GLOBAL)

add_library(brepair_app_settings INTERFACE)
target_link_libraries(brepair_app_settings INTERFACE brepair_scene Qt6::OpenGLWidgets Qt6::Widgets)
# Qt's `emit` is also the name of a function in oneTBB.
target_compile_definitions(brepair_app_settings INTERFACE QT_NO_KEYWORDS)

add_library(brepair_app STATIC
    controls.cpp
    details_panel.cpp
    document.cpp
    face_controls.cpp
    fault_panel.cpp
    file_flow.cpp
    hand_controls.cpp
    hand_tools.cpp
    icons.cpp
    layer_panel.cpp
    main_window.cpp
    menus.cpp
    outline_panel.cpp
    overlay.cpp
    recovery.cpp
    regularity_controls.cpp
    tolerance_panel.cpp
    viewport.cpp
    welcome_page.cpp
    worker.cpp
    workspace.cpp
    zoom_window.cpp)
set_target_properties(brepair_app PROPERTIES AUTOMOC ON)
target_link_libraries(brepair_app PUBLIC brepair_app_settings)
target_precompile_headers(brepair_app PRIVATE <QAction> <QApplication> <QBoxLayout> <QComboBox> <QDockWidget> <QLabel>
    <QMainWindow> <QMenu> <QMouseEvent> <QOpenGLWidget> <QPainter> <QPushButton> <QSettings> <QTimer> <QTreeWidget>
    <filesystem> <fmt/format.h> <BRepTools_History.hxx> <Graphic3d_ArrayOfPrimitives.hxx> <Message_ProgressScope.hxx>)

add_executable(brepair-viewer main.cpp)
target_link_libraries(brepair-viewer PRIVATE brepair_app)
target_link_options(brepair-viewer PRIVATE LINKER:--as-needed)
target_include_directories(brepair-viewer PRIVATE ${PROJECT_BINARY_DIR}/generated)

# The empty window offers what it finds in ../share/brepair/samples, from the program's own folder.
file(GLOB samples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/samples/*.stl)
foreach(sample IN LISTS samples)
    cmake_path(GET sample FILENAME name)
    configure_file(${sample} ${PROJECT_BINARY_DIR}/share/brepair/samples/${name} COPYONLY)
endforeach()
