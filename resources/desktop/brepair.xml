<?xml version="1.0" encoding="UTF-8"?>
<!-- The types that brepair opens and that shared-mime-info 2.2 lacks. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="model/step">
    <comment>STEP model</comment>
    <sub-class-of type="text/plain"/>
    <magic><match type="string" offset="0" value="ISO-10303-21;"/></magic>
    <glob pattern="*.step"/>
    <glob pattern="*.stp"/>
  </mime-type>
  <mime-type type="model/step+zip">
    <comment>Compressed STEP model</comment>
    <glob pattern="*.stpz"/>
  </mime-type>
  <mime-type type="model/gltf+json">
    <comment>glTF model</comment>
    <sub-class-of type="application/json"/>
    <glob pattern="*.gltf"/>
  </mime-type>
  <mime-type type="model/gltf-binary">
    <comment>Binary glTF model</comment>
    <glob pattern="*.glb"/>
  </mime-type>
  <mime-type type="application/x-amf">
    <comment>AMF mesh</comment>
    <glob pattern="*.amf"/>
  </mime-type>
  <mime-type type="model/x-occt-brep">
    <comment>OpenCASCADE shape</comment>
    <magic><match type="string" offset="0:32" value="CASCADE Topology"/></magic>
    <glob pattern="*.brep"/>
    <glob pattern="*.brp"/>
  </mime-type>
  <mime-type type="model/x-ply">
    <comment>PLY mesh</comment>
    <glob pattern="*.ply"/>
  </mime-type>
  <mime-type type="model/x-off">
    <comment>OFF mesh</comment>
    <glob pattern="*.off"/>
  </mime-type>
  <mime-type type="model/x-vtk">
    <comment>VTK mesh</comment>
    <magic><match type="string" offset="0" value="# vtk DataFile"/></magic>
    <glob pattern="*.vtk"/>
    <glob pattern="*.vtp"/>
    <glob pattern="*.vtu"/>
  </mime-type>
  <mime-type type="application/x-brepair-session+json">
    <comment>brepair session</comment>
    <sub-class-of type="application/json"/>
    <icon name="brepair"/>
    <glob pattern="*.brepair.json"/>
  </mime-type>
</mime-info>
