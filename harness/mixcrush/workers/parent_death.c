#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <time.h>
#include <unistd.h>

#include "export.h"

#ifdef __linux__
#include <sys/prctl.h>
#endif

static void kill_group(int unused) {
    (void)unused;
    kill(0, SIGKILL);
}

/* Any POSIX system gives an orphan a new parent. */
static void *poll_parent(void *parent) {
    const struct timespec pause = {.tv_nsec = 100 * 1000 * 1000};
    while (getppid() == (pid_t)(intptr_t)parent)
        nanosleep(&pause, NULL);
    kill_group(0);
    return NULL;
}

/* When `parent` dies, ends the caller's process group: the worker, and whatever a generator has
 * started. It is in C because Python code would wait for a call that holds the interpreter's lock.
 * Linux sends a signal; elsewhere, or if `portable`, a thread looks ten times a second.
 * Returns whether it could be arranged. */
EXPORT bool end_group_with_parent(int parent, bool portable) {
    signal(SIGHUP, kill_group);
#ifdef __linux__
    if (!portable && prctl(PR_SET_PDEATHSIG, SIGHUP) == 0) {
        if (getppid() != parent) /* it died before the request */
            kill_group(0);
        return true;
    }
#endif
    (void)portable;
    pthread_t thread;
    return pthread_create(&thread, NULL, poll_parent, (void *)(intptr_t)parent) == 0;
}
