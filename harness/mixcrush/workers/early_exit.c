#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "export.h"

static pid_t guarded_process;
static int guarded_status;

static void replace_status(void) {
    if (getpid() != guarded_process) return; /* a forked worker inherits the handler */
    fputs("mixcrush: a library ended the process, as happens when memory runs out\n", stderr);
    _exit(guarded_status);
}

/* OpenBLAS calls exit(1) when it gets no memory, and 1 would say that a generator has failed.
 * Until `allow_exit`, any call of exit() in this process ends it with `status`. */
EXPORT void guard_exit(int status) {
    if (!guarded_status) atexit(replace_status);
    guarded_process = getpid();
    guarded_status = status;
}

/* For a gate that has found a failure, and has only its report left to write. */
EXPORT void keep_status(int status) {
    if (guarded_status && status) guarded_status = status;
}

EXPORT void allow_exit(void) { guarded_process = 0; }
