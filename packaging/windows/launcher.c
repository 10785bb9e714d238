/* Starts the installed Python on start.py, within this process, so that the taskbar shows Appraise.
   Built twice: as Appraise.exe with no console, and with CONSOLE as bin\appraise.exe. */
#include <stdlib.h>
#include <wchar.h>
#include <windows.h>

#ifdef CONSOLE
#define LEVELS_DOWN 2
#define KIND L"console"
#else
#define LEVELS_DOWN 1
#define KIND L"window"
#endif
#define LONGEST 32768

static wchar_t runtime[LONGEST], library[LONGEST], script[LONGEST];

static int damaged(void) {
    const wchar_t *words = L"Part of Appraise is missing. Run its installer again.\n";
#ifdef CONSOLE
    fputws(words, stderr);
#else
    MessageBoxW(NULL, words, L"Appraise", MB_ICONERROR);
#endif
    return 1;
}

int wmain(int count, wchar_t **given) {
    GetModuleFileNameW(NULL, runtime, LONGEST - 100);
    for (int level = 0; level < LEVELS_DOWN; level++) {
        wchar_t *last = wcsrchr(runtime, L'\\');
        if (!last) return damaged();
        *last = 0;
    }
    wcscat(runtime, L"\\appraise-runtime");
    wcscat(wcscpy(library, runtime), L"\\python311.dll");
    wcscat(wcscpy(script, runtime), L"\\start.py");

    AddDllDirectory(runtime);
    SetDllDirectoryW(runtime);
    HMODULE python = LoadLibraryExW(library, NULL, LOAD_WITH_ALTERED_SEARCH_PATH);
    FARPROC entry = python ? GetProcAddress(python, "Py_Main") : NULL;
    wchar_t **words = calloc(count + 3, sizeof *words);
    if (!entry || !words) return damaged();

    words[0] = given[0];
    words[1] = script;
    words[2] = KIND;
    for (int place = 1; place < count; place++) words[place + 2] = given[place];
    return ((int (*)(int, wchar_t **))(void *)entry)(count + 2, words);
}
