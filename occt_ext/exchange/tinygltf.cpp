// Debian's build of tinygltf has no Draco, so its header is compiled here.

#define TINYGLTF_IMPLEMENTATION
#include <tiny_gltf.h>
