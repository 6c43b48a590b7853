// Stands in for Windows' screensaver dialog. It runs the saver with a letter of the contract and a window's handle,
// and prints what it sees of the saver's window. When a file named `done` appears, it closes.
//
//   dialog.exe p    the preview, in a child window of 300 by 200 at 20, 20
//   dialog.exe c    the settings, owned by the dialog

#include <stdio.h>
#include <windows.h>

static HWND dialog, owned;

static void handle_messages(void) {
    MSG message;
    while (PeekMessageA(&message, NULL, 0, 0, PM_REMOVE)) DispatchMessageA(&message);
    Sleep(20);
}

static BOOL CALLBACK find_owned(HWND window, LPARAM unused) {
    if (GetWindow(window, GW_OWNER) == dialog && IsWindowVisible(window)) owned = window;
    return TRUE;
}

int main(int count, char **arguments) {
    BOOL is_preview = arguments[1][0] == 'p';
    dialog = CreateWindowA("STATIC", "", WS_POPUP | WS_VISIBLE | SS_BLACKRECT, 0, 0, 400, 300, NULL, NULL, NULL, NULL);
    HWND frame = CreateWindowA("STATIC", "", WS_CHILD | WS_VISIBLE | WS_CLIPCHILDREN, 20, 20, 300, 200, dialog, NULL, NULL, NULL);
    SetForegroundWindow(dialog);
    // Wine 8 loses what another process paints in a child window, unless its parent names the X window to paint on.
    SetPropA(frame, "__wine_x11_whole_window", GetPropA(dialog, "__wine_x11_whole_window"));

    char command[64];
    sprintf(command, is_preview ? "fiddlehead.scr /p %lu" : "fiddlehead.scr /c:%lu", HandleToULong(is_preview ? frame : dialog));
    STARTUPINFOA startup = {sizeof startup};
    PROCESS_INFORMATION saver;
    if (!CreateProcessA("fiddlehead.scr", command, NULL, NULL, FALSE, 0, NULL, NULL, &startup, &saver)) return 1;

    HWND window = NULL;
    while (!window || !IsWindowVisible(window)) {
        if (WaitForSingleObject(saver.hProcess, 0) != WAIT_TIMEOUT) return 1;
        handle_messages();
        EnumWindows(find_owned, 0);
        window = is_preview ? GetWindow(frame, GW_CHILD) : owned;
    }
    puts(is_preview ? "child" : "owned");
    fflush(stdout);
    while (GetFileAttributesA("done") == INVALID_FILE_ATTRIBUTES) handle_messages();

    if (is_preview) {
        RECT area;
        GetWindowRect(window, &area);
        printf("%ld,%ld to %ld,%ld; ", area.left, area.top, area.right, area.bottom);
        puts(GetForegroundWindow() == dialog ? "no focus" : "focus");
    }
    DestroyWindow(dialog);
    DWORD status = 1;
    for (int tries = 0; tries < 1500 && WaitForSingleObject(saver.hProcess, 0) == WAIT_TIMEOUT; tries++) handle_messages();
    GetExitCodeProcess(saver.hProcess, &status);
    return status;
}
