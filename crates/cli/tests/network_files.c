/* Preloaded, this gives one process two habits of network file systems.
 *
 * NO_LOCKS=1       flock fails with ENOLCK.
 * LOSE=TEXT        writes to files with TEXT in their path are accepted and lost, and the loss is reported
 * REPORT=close     only when the file is closed, or with REPORT=sync only when it is synced.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static int is_lossy(int file) {
    char link[64], path[4096] = {0};
    const char *text = getenv("LOSE");
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    return text && readlink(link, path, sizeof path - 1) > 0 && strstr(path, text);
}

static int report(int was_lossy, const char *moment, long result) {
    const char *wanted = getenv("REPORT");
    if (!was_lossy || !wanted || strcmp(wanted, moment)) return (int)result;
    errno = EDQUOT;
    return -1;
}

int flock(int file, int operation) {
    if (!getenv("NO_LOCKS")) return (int)syscall(SYS_flock, file, operation);
    errno = ENOLCK;
    return -1;
}

ssize_t write(int file, const void *bytes, size_t count) {
    return is_lossy(file) ? (ssize_t)count : syscall(SYS_write, file, bytes, count);
}

int close(int file) {
    int was_lossy = is_lossy(file);
    return report(was_lossy, "close", syscall(SYS_close, file));
}

int fsync(int file) { return report(is_lossy(file), "sync", syscall(SYS_fsync, file)); }

int fdatasync(int file) { return report(is_lossy(file), "sync", syscall(SYS_fdatasync, file)); }
