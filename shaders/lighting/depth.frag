// Cuts the holes of masked materials. For all others it is empty.

#ifdef ALPHA_MODE_MASK
#define DEPTH_ONLY
#include "lighting/material.glsl"
#endif

void main() {
#if defined(PASSES_SURFACE)
    if (read_surface().alpha < standard.alpha_cutoff) discard;
#elif defined(ALPHA_MODE_MASK)
    if (base_color().a < standard.alpha_cutoff) discard;
#endif
}
