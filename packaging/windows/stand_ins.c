/* What Wine 8 lacks and Windows has. These go in the test prefix, and are never shipped. */
#include <windows.h>
#define FAILS(name) __declspec(dllexport) void *name(void) { return 0; }

#if defined bcryptprimitives
BOOLEAN WINAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL ProcessPrng(PBYTE data, SIZE_T size) {
    return SystemFunction036(data, size);
}

#elif defined mscms
FAILS(GetColorProfileFromHandle) FAILS(CloseColorProfile)
FAILS(WcsCreateIccProfile) FAILS(OpenColorProfileW)

#elif defined icuuc
__declspec(dllexport) void *ucnv_open(const char *name, int *status) {
    *status = 1;
    return 0;
}
ICU
#endif
