// Makes one call for clock.test.ts. Its arguments are the kind of call (read, wait or date) and its name.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define HOUR 3600
#define IS(name) (!strcmp(call, name))
// Older C libraries do not declare every call.
#define CALL(name, types, ...) ((int(*) types)dlsym(RTLD_DEFAULT, name))(__VA_ARGS__)

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;

static void *take_locks(void *unused) {
  pthread_mutex_lock(&mutex);
  pthread_rwlock_wrlock(&rwlock);
  return unused;
}

static struct timespec in_an_hour(clockid_t id) {
  struct timespec end;
  clock_gettime(id, &end);
  end.tv_sec += HOUR;
  return end;
}

static void await_timer(clockid_t id, int flags, struct timespec value) {
  int file = timerfd_create(id, 0);
  timerfd_settime(file, flags, &(struct itimerspec){.it_value = value}, NULL);
  poll(&(struct pollfd){file, POLLIN, 0}, 1, -1);
}

static void wait_an_hour(const char *call) {
  struct timespec hour = {HOUR, 0}, wall = in_an_hour(CLOCK_REALTIME), steady = in_an_hour(CLOCK_MONOTONIC);
  struct epoll_event event;
  pthread_cond_t cond = PTHREAD_COND_INITIALIZER;
  pthread_mutex_t own = PTHREAD_MUTEX_INITIALIZER;
  pthread_t holder;
  sigset_t none;
  sem_t semaphore;
  sigemptyset(&none);
  sem_init(&semaphore, 0, 0);
  pthread_mutex_lock(&own);
  pthread_create(&holder, NULL, take_locks, NULL);
  pthread_join(holder, NULL);
  if (IS("sleep")) sleep(HOUR);
  if (IS("usleep")) usleep(HOUR * 1000000U);
  if (IS("nanosleep")) nanosleep(&hour, NULL);
  if (IS("clock_nanosleep")) clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &wall, NULL);
  if (IS("poll")) poll(NULL, 0, HOUR * 1000);
  if (IS("ppoll")) ppoll(NULL, 0, &hour, &none);
  if (IS("__poll_chk")) CALL(call, (void *, nfds_t, int, size_t), NULL, 0, HOUR * 1000, 0);
  if (IS("__ppoll_chk")) CALL(call, (void *, nfds_t, void *, void *, size_t), NULL, 0, &hour, NULL, 0);
  if (IS("select")) select(0, NULL, NULL, NULL, &(struct timeval){HOUR, 0});
  if (IS("pselect")) pselect(0, NULL, NULL, NULL, &hour, &none);
  if (IS("epoll_wait")) epoll_wait(epoll_create1(0), &event, 1, HOUR * 1000);
  if (IS("epoll_pwait")) epoll_pwait(epoll_create1(0), &event, 1, HOUR * 1000, &none);
  if (IS("epoll_pwait2")) CALL(call, (int, void *, int, void *, void *), epoll_create1(0), &event, 1, &hour, NULL);
  if (IS("sigtimedwait")) sigtimedwait(&none, NULL, &hour);
  if (IS("sem_timedwait")) sem_timedwait(&semaphore, &wall);
  if (IS("sem_clockwait")) sem_clockwait(&semaphore, CLOCK_MONOTONIC, &steady);
  if (IS("pthread_mutex_timedlock")) pthread_mutex_timedlock(&mutex, &wall);
  if (IS("pthread_mutex_clocklock")) pthread_mutex_clocklock(&mutex, CLOCK_MONOTONIC, &steady);
  if (IS("pthread_rwlock_timedrdlock")) pthread_rwlock_timedrdlock(&rwlock, &wall);
  if (IS("pthread_rwlock_clockrdlock")) pthread_rwlock_clockrdlock(&rwlock, CLOCK_MONOTONIC, &steady);
  if (IS("pthread_rwlock_timedwrlock")) pthread_rwlock_timedwrlock(&rwlock, &wall);
  if (IS("pthread_rwlock_clockwrlock")) pthread_rwlock_clockwrlock(&rwlock, CLOCK_MONOTONIC, &steady);
  if (IS("pthread_cond_timedwait")) while (!pthread_cond_timedwait(&cond, &own, &wall)) {}
  if (IS("pthread_cond_clockwait")) while (!pthread_cond_clockwait(&cond, &own, CLOCK_MONOTONIC, &steady)) {}
  if (IS("timerfd")) await_timer(CLOCK_MONOTONIC, 0, hour);
  if (IS("timerfd-wall")) await_timer(CLOCK_REALTIME, TFD_TIMER_ABSTIME, wall);
  if (IS("timerfd-steady")) await_timer(CLOCK_BOOTTIME, TFD_TIMER_ABSTIME, steady);
  if (IS("timerfd-after-fork")) {
    await_timer(CLOCK_MONOTONIC, 0, (struct timespec){0, 1});
    if (fork() == 0) await_timer(CLOCK_MONOTONIC, 0, hour), _exit(0);
    wait(NULL);
  }
}

// Gives a new file the present time with this call, and prints the time that each kind of stat reads back.
static void date_file(const char *call) {
  int file = creat("dated", 0600);
  struct timespec specs[] = {{time(NULL), 5000}, {time(NULL), 5000}};
  struct timeval vals[] = {{time(NULL), 5}, {time(NULL), 5}};
  struct stat status[3];
  if (IS("utimes")) utimes("dated", vals);
  if (IS("futimes")) futimes(file, vals);
  if (IS("utimensat")) utimensat(AT_FDCWD, "dated", specs, 0);
  if (IS("futimens")) futimens(file, specs);
  if (IS("UTIME_NOW")) futimens(file, (struct timespec[]){{0, UTIME_NOW}, {0, UTIME_NOW}});
  stat("dated", &status[0]);
  lstat("dated", &status[1]);
  fstat(file, &status[2]);
  for (int i = 0; i < 3; i++) printf("%ld\n", status[i].st_mtime);
}

static time_t read_clock(const char *call) {
  struct timespec spec = {0, 0};
  struct timeval val = {0, 0};
  if (IS("chroot")) return chroot("empty") ? 0 : time(NULL);
  if (IS("time")) return time(NULL);
  if (IS("gettimeofday")) gettimeofday(&val, NULL);
  if (IS("clock_gettime")) clock_gettime(CLOCK_REALTIME, &spec);
  if (IS("timespec_get")) timespec_get(&spec, TIME_UTC);
  return spec.tv_sec + val.tv_sec;
}

int main(int count, char **words) {
  const char *kind = words[1], *call = words[count - 1];
  setlinebuf(stdout);
  if (!strcmp(kind, "date")) date_file(call);
  if (!strcmp(kind, "read")) {
    FILE *maps = fopen("/proc/self/maps", "r");
    printf("%ld\n", read_clock(call));
    for (int c; (c = getc(maps)) != EOF;) putchar(c);
  }
  if (!strcmp(kind, "wait")) {
    time_t start = time(NULL);
    puts("waiting");
    wait_an_hour(call);
    printf("%ld\n", time(NULL) - start);
  }
}
