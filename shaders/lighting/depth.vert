#define DEPTH_ONLY
#include "lighting/surface.vert"
