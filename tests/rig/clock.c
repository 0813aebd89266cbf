/* Preloaded into the daemon, this shifts its wall clock by the seconds that the
 * symbolic link $RIG_DIR/clock names. A link, as it is read in one call. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static int (*next)(clockid_t, struct timespec *);

int clock_gettime(clockid_t clock, struct timespec *now)
{
    if (!next)
        next = dlsym(RTLD_NEXT, "clock_gettime");
    int result = next(clock, now);
    if (result == 0 && (clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE)) {
        char link[256], seconds[32] = "";
        snprintf(link, sizeof link, "%s/clock", getenv("RIG_DIR"));
        if (readlink(link, seconds, sizeof seconds - 1) > 0)
            now->tv_sec += atol(seconds);
    }
    return result;
}
