/*
 * Preloaded into a server, this makes its writes and syncs fail, for files under $FAULTY_DATA and no others.
 *
 * A fault is on while $FAULTY_SWITCHES has a symbolic link of its name. The link's target is a shell pattern for the
 * paths, within the data folder, that it applies to. When it strikes, a file NAME.struck appears beside the link.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static int read_link(const char *link, char target[PATH_MAX]) {
    ssize_t length = readlink(link, target, PATH_MAX - 1);
    target[length < 0 ? 0 : length] = '\0';
    return length > 0;
}

static int strikes(const char *fault, int fd) {
    const char *data = getenv("FAULTY_DATA"), *switches = getenv("FAULTY_SWITCHES");
    char name[PATH_MAX], pattern[PATH_MAX], file[PATH_MAX];
    if (!data || !switches) {
        return 0;
    }
    snprintf(name, sizeof name, "%s/%s", switches, fault);
    if (!read_link(name, pattern)) {
        return 0;
    }
    snprintf(name, sizeof name, "/proc/self/fd/%d", fd);
    if (!read_link(name, file) || strncmp(file, data, strlen(data)) || fnmatch(pattern, file + strlen(data), 0)) {
        return 0;
    }
    snprintf(name, sizeof name, "%s/%s.struck", switches, fault);
    close(open(name, O_CREAT | O_WRONLY | O_CLOEXEC, 0600));
    return 1;
}

static ssize_t put(int fd, const void *bytes, size_t count, off64_t offset) {
    return offset < 0 ? syscall(SYS_write, fd, bytes, count) : syscall(SYS_pwrite64, fd, bytes, count, offset);
}

/* A disk that fills takes part of a write before it refuses the rest. */
static ssize_t faulty_write(int fd, const void *bytes, size_t count, off64_t offset) {
    static __thread int partial;
    if (count > 1 && strikes("tear", fd)) {
        put(fd, bytes, count / 2, offset);
        raise(SIGKILL);
    }
    if (!strikes("full", fd)) {
        return put(fd, bytes, count, offset);
    }
    partial = !partial;
    if (partial && count > 1) {
        return put(fd, bytes, count / 2, offset);
    }
    errno = ENOSPC;
    return -1;
}

static int faulty_sync(long call, int fd) {
    while (strikes("hold", fd)) {
        usleep(5000);
    }
    if (strikes("sync", fd)) {
        errno = EIO;
        return -1;
    }
    return (int) syscall(call, fd);
}

ssize_t write(int fd, const void *bytes, size_t count) { return faulty_write(fd, bytes, count, -1); }

ssize_t pwrite64(int fd, const void *bytes, size_t count, off64_t at) { return faulty_write(fd, bytes, count, at); }

int fsync(int fd) { return faulty_sync(SYS_fsync, fd); }

int fdatasync(int fd) { return faulty_sync(SYS_fdatasync, fd); }
