# The plugin in OCCT's own DRAW. SAMPLES names the folder of the samples.
pload MODELING XSDRAW
pload -BRepairPlugin BREPAIR

proc expect {text pattern} {
    if {![string match $pattern $text]} { error "'$text' does not match '$pattern'" }
}

proc refused {script pattern} {
    if {![catch {uplevel #0 $script} message]} { error "'$script' was not refused" }
    expect $message $pattern
}

proc count {shape type} {
    regexp "$type +: (\\d+)" [uplevel #0 nbshapes $shape] -> number
    return $number
}

close [file tempfile scratch]
file delete $scratch
file mkdir $scratch

expect [llength $Draw_Groups(brepair)] 5
foreach name {convert repair beautify check regularities} {
    expect $Draw_Helps(brepair_$name) "brepair_$name *result* shape*-tolerance MM*"
}

# Both forms of what readstl gives.
readstl cracked $env(SAMPLES)/cracked-bracket.stl
readstl facets $env(SAMPLES)/bracket.stl -brep
expect [brepair_check marks cracked] "cracked: * faults*crack: *"
expect [expr {[count marks EDGE] > 0}] 1
expect [brepair_check facets] "facets: closed and valid*"
brepair_repair mesh cracked
expect [brepair_check mesh] "mesh: closed and valid*triangles*"
foreach input {cracked facets} {
    expect [brepair_convert solid $input] "solid: closed, valid and within tolerance*"
    expect [count solid FACE] 20
    expect [checkshape solid] "*seems to be valid*"
}

# The command's flags.
expect [brepair_repair open cracked -no-fill-holes -quiet] "hole: *"
expect [brepair_convert close facets -max-deviation 0.001 -unite -json] {*"cylinder": 0,*}
brepair_convert large facets --units cm -Threads 1
regexp {Mass +: +(\S+)} [vprops solid] -> small_volume
regexp {Mass +: +(\S+)} [vprops large] -> large_volume
expect [expr {round($large_volume / $small_volume)}] 1000
expect [brepair_repair mesh cracked -tolerance 0.5 -json -report $scratch/report.json] {*"tolerance": 0.5,*}
expect [file exists $scratch/report.json] 1

# What stepread gives: loose faces, which a history follows into the solid.
box block 30 20 10
set faces {}
foreach face [explode block f] {
    tcopy $face $face
    lappend faces $face
}
compound {*}$faces faces
stepwrite a faces $scratch/loose.step
stepread $scratch/loose.step loose *
expect [count loose_1 SOLID] 0
expect [brepair_repair healed loose_1] "healed: closed, valid*12 cracks closed*"
savehistory story
explode loose_1 f
modified heir story loose_1_1
expect [whatis heir] "*FACE*"
expect [issubshape heir healed] "*is sub-shape of*"

# A regularity, overruled through a session.
box rough 30.002 20 10
regexp {(regularity-\w+) impose: 2 planes 30 apart} [brepair_regularities marks rough -tolerance 0.01] -> length
expect [expr {[count marks VERTEX] > 0}] 1
brepair_beautify exact rough -tolerance 0.01
expect [vprops exact] "*Mass : *6000\n*"
set file [open $scratch/session.json w]
puts $file "{\"version\": 1, \"options\": {\"tolerance\": 0.01},
    \"overrides\": \[{\"id\": \"$length\", \"action\": \"impose\", \"value\": 31}\]}"
close $file
brepair_beautify exact rough -session $scratch/session.json
expect [vprops exact] "*Mass : *6200\n*"

refused {brepair_convert solid} "brepair_convert: usage: brepair_convert result shape*"
refused {brepair_convert solid nothing} "*nothing: is not a shape"
refused {brepair_convert solid cracked -o out.step} "*there is no flag -o"
refused {brepair_convert solid cracked -tolerance} "*-tolerance must be followed by MM"
refused {brepair_convert solid cracked -tolerance wide} "*takes a length above 0*"
refused {brepair_beautify solid cracked} "*is a mesh*"
expect [count solid FACE] 20

file delete -force $scratch
puts "the plugin passes"
