#include <signal.h>

#include "export.h"

#ifdef __linux__
#include <sys/prctl.h>
#endif

static void kill_group(int unused) {
    (void)unused;
    kill(0, SIGKILL);
}

/* When the parent dies, ends the caller's process group: the worker, and whatever a generator has
 * started. It is in C because a Python handler would wait for the running test to return. */
EXPORT void end_group_with_parent(void) {
    signal(SIGHUP, kill_group);
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGHUP);
#endif
}
