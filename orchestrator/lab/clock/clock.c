// Preloaded into a resolver, this moves its clocks by the offsets in OFFSETS_FILE, which the lab changes as it runs.
// It allocates nothing, since allocators read the clock as they start. It is linked without the C library,
// so that one build loads under the C library of every suite.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdint.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

#define SECOND 1000000000L
#define SLICE (SLICE_MS * 1000000L)
#define FOREVER (100L * 365 * 86400 * SECOND)
#define SIGSET_BYTES 8
// PowerDNS does its housekeeping on every 500th turn of its loop, whatever the time is.
#define MOST_TURNS 500

// Declares `real`, the C library's own function of this name.
#define FIND_REAL(name)      \
  static typeof(name) *real; \
  if (!real) real = dlsym(RTLD_NEXT, #name)

enum { WALL, STEADY };

static const volatile int64_t *offsets;

// The file is mapped as the library loads, because the program may call chroot before it reads the time.
__attribute__((constructor)) static void map_offsets(void) {
  if (offsets) return;
  long file = syscall(SYS_openat, AT_FDCWD, OFFSETS_FILE, O_RDONLY);
  long mapped = syscall(SYS_mmap, NULL, 2 * getpagesize(), PROT_READ, MAP_SHARED, file, 0);
  if (mapped == -1) __builtin_trap();
  syscall(SYS_close, file);
  offsets = (const int64_t *)mapped;
}

// The first reading of a clock closes the mapping's spare page. The lab looks for that in /proc/PID/maps.
static void mark_as_read(void) {
  static int is_marked;
  if (is_marked) return;
  map_offsets();
  is_marked = !syscall(SYS_mprotect, (char *)offsets + getpagesize(), getpagesize(), PROT_NONE);
}

static int64_t offset(int which) {
  map_offsets();
  // The lab's write need not be atomic.
  int64_t value;
  do value = offsets[which];
  while (value != offsets[which]);
  return value;
}

static int64_t offset_of(clockid_t id) {
  if (id == CLOCK_REALTIME || id == CLOCK_REALTIME_COARSE || id == CLOCK_TAI) return offset(WALL);
  if (id == CLOCK_MONOTONIC || id == CLOCK_MONOTONIC_COARSE || id == CLOCK_MONOTONIC_RAW || id == CLOCK_BOOTTIME)
    return offset(STEADY);
  return 0;
}

static int64_t from_spec(const struct timespec *t) {
  return t->tv_sec >= 2 * FOREVER / SECOND ? 2 * FOREVER : t->tv_sec * SECOND + t->tv_nsec;
}
static int64_t from_val(const struct timeval *t) { return from_spec(&(struct timespec){t->tv_sec, t->tv_usec * 1000}); }
static struct timespec to_spec(int64_t ns) { return (struct timespec){ns / SECOND, ns % SECOND}; }
static struct timeval to_val(int64_t ns) { return (struct timeval){ns / SECOND, ns % SECOND / 1000}; }

static int64_t real_now(clockid_t id) {
  struct timespec t;
  return syscall(SYS_clock_gettime, id, &t) ? -1 : from_spec(&t);
}
static int64_t lab_now(clockid_t id) { return real_now(id) + offset_of(id); }

// Conditions and timer files do not tell which clock a deadline is by, but the two clocks are decades apart.
static clockid_t clock_of(const struct timespec *end) {
  return from_spec(end) > (lab_now(CLOCK_REALTIME) + lab_now(CLOCK_MONOTONIC)) / 2 ? CLOCK_REALTIME : CLOCK_MONOTONIC;
}

int clock_gettime(clockid_t id, struct timespec *t) {
  mark_as_read();
  int64_t real = real_now(id);
  if (real < 0) return -1;
  *t = to_spec(real + offset_of(id));
  return 0;
}

int timespec_get(struct timespec *t, int base) { return base == TIME_UTC && !clock_gettime(CLOCK_REALTIME, t) ? base : 0; }

int gettimeofday(struct timeval *restrict t, void *restrict zone) {
  mark_as_read();
  if (zone) memset(zone, 0, sizeof(struct timezone));
  *t = to_val(lab_now(CLOCK_REALTIME));
  return 0;
}

time_t time(time_t *t) {
  mark_as_read();
  time_t now = lab_now(CLOCK_REALTIME) / SECOND;
  return t ? *t = now : now;
}

// A wait is cut into slices of real time, so that a jump of the clock ends it.
struct wait {
  int64_t length, end;
  struct timespec slice;
};

// A loop that wakes at a short, fixed period has missed turns in a jump. It gets them at once.
static __thread __attribute__((tls_model("initial-exec"))) struct { int64_t period, turns; } missed;

static struct wait begin_wait(int64_t length) {
  int64_t now = lab_now(CLOCK_MONOTONIC);
  int is_owed = length == missed.period && missed.turns > 0 && missed.turns--;
  int64_t left = is_owed ? 0 : length;
  return (struct wait){length, now + left, to_spec(left < SLICE ? left : SLICE)};
}

static int64_t time_left(const struct wait *wait) {
  int64_t left = wait->end - lab_now(CLOCK_MONOTONIC);
  return left > 0 ? left : 0;
}

static int goes_on(struct wait *wait, int counts_turns) {
  int64_t left = wait->end - lab_now(CLOCK_MONOTONIC);
  wait->slice = to_spec(left < SLICE ? left : SLICE);
  if (counts_turns && wait->length >= SECOND / 10 && wait->length <= SECOND && -left >= wait->length) {
    missed.period = wait->length;
    missed.turns = -left / wait->length < MOST_TURNS ? -left / wait->length : MOST_TURNS;
  }
  return left > 0;
}

// `call` waits for `wait.slice`, and gives 0 if nothing happened.
#define IN_SLICES(call, counts_turns)                      \
  long result;                                             \
  while ((result = (call)) == 0 && goes_on(&wait, counts_turns)) {}

int epoll_pwait2(int set, struct epoll_event *events, int most, const struct timespec *length, const sigset_t *mask) {
  if (!length) return syscall(SYS_epoll_pwait, set, events, most, -1, mask, SIGSET_BYTES);
  struct wait wait = begin_wait(from_spec(length));
  IN_SLICES(syscall(SYS_epoll_pwait, set, events, most, (wait.slice.tv_nsec + 999999) / 1000000, mask, SIGSET_BYTES), 1)
  return result;
}

int epoll_pwait(int set, struct epoll_event *events, int most, int ms, const sigset_t *mask) {
  if (ms <= 0) return syscall(SYS_epoll_pwait, set, events, most, ms, mask, SIGSET_BYTES);
  struct timespec length = to_spec(ms * 1000000L);
  return epoll_pwait2(set, events, most, &length, mask);
}

int epoll_wait(int set, struct epoll_event *events, int most, int ms) { return epoll_pwait(set, events, most, ms, NULL); }

int ppoll(struct pollfd *files, nfds_t count, const struct timespec *length, const sigset_t *mask) {
  if (!length) return syscall(SYS_ppoll, files, count, NULL, mask, SIGSET_BYTES);
  struct wait wait = begin_wait(from_spec(length));
  IN_SLICES(syscall(SYS_ppoll, files, count, &wait.slice, mask, SIGSET_BYTES), 0)
  return result;
}

int poll(struct pollfd *files, nfds_t count, int ms) {
  struct timespec length = to_spec(ms * 1000000L);
  return ppoll(files, count, ms < 0 ? NULL : &length, NULL);
}

// A program built with _FORTIFY_SOURCE calls these two. They add the size of the array.
int __poll_chk(struct pollfd *files, nfds_t count, int ms, size_t size) {
  if (size / sizeof *files < count) __builtin_trap();
  return poll(files, count, ms);
}

int __ppoll_chk(struct pollfd *files, nfds_t count, const struct timespec *length, const sigset_t *mask, size_t size) {
  if (size / sizeof *files < count) __builtin_trap();
  return ppoll(files, count, length, mask);
}

// The kernel empties the sets of a slice in which nothing happened, so each slice gets them anew.
static long select_slice(int count, fd_set *sets[3], struct timespec *slice, const long *mask) {
  size_t size = (count + 63) / 64 * 8;
  char kept[3][size + 1];
  for (int i = 0; i < 3; i++) if (sets[i]) memcpy(kept[i], sets[i], size);
  long result = syscall(SYS_pselect6, count, sets[0], sets[1], sets[2], slice, mask);
  for (int i = 0; i < 3; i++) if (sets[i] && result == 0) memcpy(sets[i], kept[i], size);
  return result;
}

int pselect(int count, fd_set *restrict in, fd_set *restrict out, fd_set *restrict odd,
            const struct timespec *restrict length, const sigset_t *restrict signals) {
  long mask[] = {(long)signals, SIGSET_BYTES};
  if (!length || count < 0) return syscall(SYS_pselect6, count, in, out, odd, NULL, mask);
  fd_set *sets[] = {in, out, odd};
  struct wait wait = begin_wait(from_spec(length));
  IN_SLICES(select_slice(count, sets, &wait.slice, mask), 1)
  for (int i = 0; i < 3; i++) if (sets[i] && result == 0) memset(sets[i], 0, (count + 63) / 64 * 8);
  return result;
}

int select(int count, fd_set *restrict in, fd_set *restrict out, fd_set *restrict odd, struct timeval *restrict length) {
  if (!length) return pselect(count, in, out, odd, NULL, NULL);
  struct wait whole = {.end = lab_now(CLOCK_MONOTONIC) + from_val(length)};
  int result = pselect(count, in, out, odd, &(struct timespec){length->tv_sec, length->tv_usec * 1000}, NULL);
  *length = to_val(time_left(&whole));
  return result;
}

int sigtimedwait(const sigset_t *restrict set, siginfo_t *restrict info, const struct timespec *restrict length) {
  FIND_REAL(sigtimedwait);
  if (!length) return real(set, info, NULL);
  struct wait wait = begin_wait(from_spec(length));
  int result;
  while ((result = real(set, info, &wait.slice)) < 0 && errno == EAGAIN && goes_on(&wait, 0)) {}
  return result;
}

int nanosleep(const struct timespec *length, struct timespec *left) {
  struct wait wait = begin_wait(from_spec(length));
  IN_SLICES(syscall(SYS_nanosleep, &wait.slice, NULL), 0)
  if (result && left) *left = to_spec(time_left(&wait));
  return result;
}

int clock_nanosleep(clockid_t id, int flags, const struct timespec *time, struct timespec *left) {
  int is_absolute = flags & TIMER_ABSTIME;
  int64_t ns = from_spec(time) - (is_absolute ? lab_now(id) : 0);
  struct timespec length = to_spec(ns > 0 ? ns : 0);
  return nanosleep(&length, is_absolute ? NULL : left) ? errno : 0;
}

int usleep(useconds_t length) { return nanosleep(&(struct timespec){length / 1000000, length % 1000000 * 1000}, NULL); }

unsigned sleep(unsigned length) {
  struct timespec left = {0, 0};
  nanosleep(&(struct timespec){length, 0}, &left);
  return left.tv_sec;
}

// For a wait with a deadline in lab time, this gives the real time at which its next slice ends.
static struct timespec end_of_slice(clockid_t id, const struct timespec *end) {
  int64_t left = from_spec(end) - lab_now(id);
  return to_spec(real_now(id) + (left < 0 ? 0 : left < SLICE ? left : SLICE));
}

// The end of a slice counts as a spurious wake-up, which every caller has to allow for.
int pthread_cond_clockwait(pthread_cond_t *restrict cond, pthread_mutex_t *restrict mutex, clockid_t id,
                           const struct timespec *restrict end) {
  FIND_REAL(pthread_cond_clockwait);
  struct timespec slice = end_of_slice(id, end);
  int result = real(cond, mutex, id, &slice);
  return result == ETIMEDOUT && lab_now(id) < from_spec(end) ? 0 : result;
}

int pthread_cond_timedwait(pthread_cond_t *restrict cond, pthread_mutex_t *restrict mutex,
                           const struct timespec *restrict end) {
  return pthread_cond_clockwait(cond, mutex, clock_of(end), end);
}

// Defines both calls that wait for a lock until a deadline. `error` is where they put their error number.
#define LOCK_UNTIL(by_wall_clock, by_any_clock, type, error)                              \
  int by_any_clock(type *restrict lock, clockid_t id, const struct timespec *restrict end) { \
    FIND_REAL(by_any_clock);                                                              \
    for (;;) {                                                                            \
      struct timespec slice = end_of_slice(id, end);                                      \
      int result = real(lock, id, &slice);                                                \
      if (!result || error != ETIMEDOUT || lab_now(id) >= from_spec(end)) return result;  \
    }                                                                                     \
  }                                                                                       \
  int by_wall_clock(type *restrict lock, const struct timespec *restrict end) { return by_any_clock(lock, CLOCK_REALTIME, end); }
LOCK_UNTIL(sem_timedwait, sem_clockwait, sem_t, errno)
LOCK_UNTIL(pthread_mutex_timedlock, pthread_mutex_clocklock, pthread_mutex_t, result)
LOCK_UNTIL(pthread_rwlock_timedrdlock, pthread_rwlock_clockrdlock, pthread_rwlock_t, result)
LOCK_UNTIL(pthread_rwlock_timedwrlock, pthread_rwlock_clockwrlock, pthread_rwlock_t, result)

// The kernel runs timer files, and a program may wait for one in any call. So a thread moves them after each jump.
static struct { pthread_mutex_t lock; pid_t process; int last_file; int64_t offset; } timers;

static void shorten_timers(void) {
  int64_t jump = offset(STEADY) - timers.offset;
  timers.offset += jump;
  for (int file = 0; jump && file <= timers.last_file; file++) {
    struct itimerspec timer;
    if (syscall(SYS_timerfd_gettime, file, &timer) || !from_spec(&timer.it_value)) continue;
    int64_t left = from_spec(&timer.it_value) - jump;
    timer.it_value = to_spec(left > 0 ? left : 1);
    syscall(SYS_timerfd_settime, file, 0, &timer, NULL);
  }
}

static void *follow_jumps(void *unused) {
  for (;; syscall(SYS_nanosleep, &(struct timespec){0, SLICE / 2}, NULL)) {
    pthread_mutex_lock(&timers.lock);
    shorten_timers();
    pthread_mutex_unlock(&timers.lock);
  }
  return unused;
}

// The thread blocks all signals, which are meant for the program's own threads.
static void start_timer_thread(void) {
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  if (pthread_create(&(pthread_t){0}, NULL, follow_jumps, NULL)) __builtin_trap();
  pthread_sigmask(SIG_SETMASK, &before, NULL);
}

int timerfd_settime(int file, int flags, const struct itimerspec *given, struct itimerspec *old) {
  // A child of fork has no such thread, and may have inherited the lock while it was held.
  pid_t process = getpid(), before = __atomic_exchange_n(&timers.process, process, __ATOMIC_SEQ_CST);
  if (before && before != process) timers.lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
  if (before != process) start_timer_thread();
  pthread_mutex_lock(&timers.lock);
  shorten_timers();
  if (file > timers.last_file) timers.last_file = file;
  struct itimerspec timer = *given;
  if ((flags & TFD_TIMER_ABSTIME) && from_spec(&timer.it_value)) {
    int64_t left = from_spec(&timer.it_value) - lab_now(clock_of(&timer.it_value));
    timer.it_value = to_spec(left > 0 ? left : 1);
  }
  int result = syscall(SYS_timerfd_settime, file, 0, &timer, old);
  pthread_mutex_unlock(&timers.lock);
  return result;
}

// PowerDNS drops a query whose time of arrival, by the kernel, seems long ago.
ssize_t recvmsg(int socket, struct msghdr *message, int flags) {
  long size = syscall(SYS_recvmsg, socket, message, flags);
  if (size < 0) return size;
  for (struct cmsghdr *part = CMSG_FIRSTHDR(message); part; part = CMSG_NXTHDR(message, part)) {
    void *stamp = CMSG_DATA(part);
    if (part->cmsg_level != SOL_SOCKET || (message->msg_flags & MSG_CTRUNC)) continue;
    if (part->cmsg_type == SCM_TIMESTAMP) *(struct timeval *)stamp = to_val(from_val(stamp) + offset(WALL));
    if (part->cmsg_type == SCM_TIMESTAMPNS) *(struct timespec *)stamp = to_spec(from_spec(stamp) + offset(WALL));
  }
  return size;
}

// BIND and Knot Resolver date a copy of the root by its file. A file's time with a fraction of a second is the
// kernel's, from since the last jump. A whole second is lab time, which the lab or the program itself has set.
static int stat_in_lab_time(int file, const char *path, int flags, struct stat *status) {
  int result = syscall(SYS_newfstatat, file, path, status, flags);
  if (result == 0 && status->st_mtim.tv_nsec) status->st_mtim = to_spec(from_spec(&status->st_mtim) + offset(WALL));
  return result;
}

// Each call has four names. Those that take a version are from glibc before 2.33.
#define LIST(...) __VA_ARGS__
#define STAT_AS(name, parameters, ...)                             \
  int as_##name(LIST parameters, struct stat *status) __asm__(#name); \
  int as_##name(LIST parameters, struct stat *status) { return stat_in_lab_time(__VA_ARGS__, status); }
#define STAT(name, old_name, parameter, ...)                                      \
  STAT_AS(name, (parameter), __VA_ARGS__)                                         \
  STAT_AS(name##64, (parameter), __VA_ARGS__)                                     \
  STAT_AS(old_name, (int version __attribute__((unused)), parameter), __VA_ARGS__) \
  STAT_AS(old_name##64, (int version __attribute__((unused)), parameter), __VA_ARGS__)
STAT(stat, __xstat, const char *path, AT_FDCWD, path, 0)
STAT(lstat, __lxstat, const char *path, AT_FDCWD, path, AT_SYMLINK_NOFOLLOW)
STAT(fstat, __fxstat, int file, file, "", AT_EMPTY_PATH)

static int set_whole_seconds(int file, const char *path, const struct timespec *given, int flags) {
  if (!given) return syscall(SYS_utimensat, file, path, NULL, flags);
  struct timespec times[] = {given[0], given[1]};
  if (times[1].tv_nsec != UTIME_NOW && times[1].tv_nsec != UTIME_OMIT) times[1].tv_nsec = 0;
  return syscall(SYS_utimensat, file, path, times, flags);
}

#define WHOLE(times) (times ? (struct timespec[]){{times[0].tv_sec, 0}, {times[1].tv_sec, 0}} : NULL)
int utimensat(int dir, const char *path, const struct timespec times[2], int flags) { return set_whole_seconds(dir, path, times, flags); }
int futimens(int file, const struct timespec times[2]) { return set_whole_seconds(file, NULL, times, 0); }
int utimes(const char *path, const struct timeval times[2]) { return set_whole_seconds(AT_FDCWD, path, WHOLE(times), 0); }
int futimes(int file, const struct timeval times[2]) { return set_whole_seconds(file, NULL, WHOLE(times), 0); }
