#ifndef LIB_MATH
#define LIB_MATH

#ifndef PI
#define PI 3.14159265359
#endif

#define saturate(x) clamp(x, 0.0, 1.0)

#endif
