// Stands between the program and the real Vulkan loader, and behaves as real drivers can. Files in $HOME steer it.
//
//   lose        The device is lost. The first process to find the file removes it, unless `keep` is there too.
//   absent      No instance can be made, as while a driver resets.
//   hardware    The adapter calls itself an integrated GPU.
//   no-compute  Compute shaders do nothing.
//
// It adds the mode of each swap chain to `present-modes`.

#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { INITIALIZATION_FAILED = -3, DEVICE_LOST = -4, INTEGRATED_GPU = 1 };
// Of `deviceType` and `presentMode` in their structures, in units of four bytes.
enum { DEVICE_TYPE_INDEX = 4, PRESENT_MODE_INDEX = 22 };

// No function here has more than six arguments, and each is passed as a word.
typedef int Function(void *, void *, void *, void *, void *, void *);
typedef void *Lookup(void *, const char *);
#define ARGUMENTS void *a, void *b, void *c, void *d, void *e, void *f
#define PASS_ON(name) real_##name(a, b, c, d, e, f)
#define STAND_IN(name) static Function *real_##name; static int own_##name(ARGUMENTS)

static const char *path_of(const char *name) {
    static _Thread_local char path[4096];
    snprintf(path, sizeof path, "%s/%s", getenv("HOME"), name);
    return path;
}

static int exists(const char *name) { return access(path_of(name), F_OK) == 0; }

static _Atomic int is_lost;

STAND_IN(vkQueueSubmit) {
    if (!is_lost && exists("lose")) is_lost = exists("keep") || unlink(path_of("lose")) == 0;
    return is_lost ? DEVICE_LOST : PASS_ON(vkQueueSubmit);
}
STAND_IN(vkQueuePresentKHR) { return is_lost ? DEVICE_LOST : PASS_ON(vkQueuePresentKHR); }
STAND_IN(vkAcquireNextImageKHR) { return is_lost ? DEVICE_LOST : PASS_ON(vkAcquireNextImageKHR); }
STAND_IN(vkCreateInstance) { return exists("absent") ? INITIALIZATION_FAILED : PASS_ON(vkCreateInstance); }
STAND_IN(vkCmdDispatch) { return exists("no-compute") ? 0 : PASS_ON(vkCmdDispatch); }

STAND_IN(vkGetPhysicalDeviceProperties) {
    PASS_ON(vkGetPhysicalDeviceProperties);
    if (exists("hardware")) ((uint32_t *)b)[DEVICE_TYPE_INDEX] = INTEGRATED_GPU;
    return 0;
}

STAND_IN(vkCreateSwapchainKHR) {
    FILE *modes = fopen(path_of("present-modes"), "a");
    fprintf(modes, "%u\n", ((uint32_t *)b)[PRESENT_MODE_INDEX]);
    fclose(modes);
    return PASS_ON(vkCreateSwapchainKHR);
}

static Lookup *real_vkGetDeviceProcAddr;
static void *own_vkGetDeviceProcAddr(void *device, const char *name);

static void *replaced(const char *wanted, void *real) {
#define REPLACE(name) if (real && !strcmp(wanted, #name)) return real_##name = real, (void *)own_##name
    REPLACE(vkQueueSubmit);
    REPLACE(vkQueuePresentKHR);
    REPLACE(vkAcquireNextImageKHR);
    REPLACE(vkCreateInstance);
    REPLACE(vkCmdDispatch);
    REPLACE(vkGetPhysicalDeviceProperties);
    REPLACE(vkCreateSwapchainKHR);
    REPLACE(vkGetDeviceProcAddr);
    return real;
}

static void *own_vkGetDeviceProcAddr(void *device, const char *name) {
    return replaced(name, real_vkGetDeviceProcAddr(device, name));
}

void *vkGetInstanceProcAddr(void *instance, const char *name) {
    Lookup *real = dlsym(dlopen(REAL_LOADER, RTLD_NOW), "vkGetInstanceProcAddr");
    return replaced(name, real(instance, name));
}
