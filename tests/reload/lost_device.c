// Stands in for the Vulkan loader at REAL_LOADER, and reports a lost device once the file "lost" exists.

#include <dlfcn.h>
#include <string.h>
#include <unistd.h>

enum { DEVICE_LOST = -4 };
typedef void *(*Lookup)(void *owner, const char *name);
typedef int (*Submit)(void *queue, unsigned count, const void *submissions, void *fence);

static Lookup real_lookup;
static Submit real_submit;

static int submit(void *queue, unsigned count, const void *submissions, void *fence) {
    return access("lost", F_OK) == 0 ? DEVICE_LOST : real_submit(queue, count, submissions, fence);
}

static void *lookup(void *device, const char *name) {
    if (strcmp(name, "vkQueueSubmit2") != 0) return real_lookup(device, name);
    real_submit = (Submit)real_lookup(device, name);
    return (void *)submit;
}

void *vkGetInstanceProcAddr(void *instance, const char *name) {
    void *found = ((Lookup)dlsym(dlopen(REAL_LOADER, RTLD_NOW), "vkGetInstanceProcAddr"))(instance, name);
    if (strcmp(name, "vkGetDeviceProcAddr") != 0) return found;
    real_lookup = (Lookup)found;
    return (void *)lookup;
}
