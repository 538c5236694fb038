/* `taskkill /pid N /T /F`, since Wine's own refuses /T. */
#include <stdlib.h>
#include <windows.h>
#include <tlhelp32.h>

static BOOL end_tree(DWORD root) {
  HANDLE snapshot = CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0);
  PROCESSENTRY32 entry = {.dwSize = sizeof entry};
  BOOL has_more = Process32First(snapshot, &entry);
  while (has_more) {
    DWORD id = entry.th32ProcessID;
    if (entry.th32ParentProcessID == root && id != GetCurrentProcessId()) end_tree(id);
    has_more = Process32Next(snapshot, &entry);
  }
  HANDLE process = OpenProcess(PROCESS_TERMINATE, FALSE, root);
  return process && TerminateProcess(process, 1);
}

int main(int count, char **words) {
  return count > 2 && end_tree(strtoul(words[2], NULL, 10)) ? 0 : 128;
}
