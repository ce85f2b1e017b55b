/*
 * `relay INTERFACE`: sends each frame that arrives on the interface back out of it, later. Each line of its input
 * replaces the delays: it holds pairs of a destination address and a number of microseconds. The relay answers
 * with `set` and the time, and only then may the next line come. When its input ends it prints how many frames it
 * lost. This is C because Node.js has no packet sockets.
 */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/virtio_net.h>
#include <net/if.h>
#include <poll.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#define SECOND INT64_C(1000000000)
#define MOST_HELD 65536
#define MOST_ADDRESSES 1024
/* Each frame comes behind a header that keeps its offloaded checksum valid. */
#define HEADER sizeof(struct virtio_net_hdr)

struct frame {
  struct frame *earlier, *later;
  int64_t due;
  size_t size;
  char bytes[];
};

/* A ring in the order of `due`. Frames that are due together keep the order in which they came. */
static struct frame queue = {.earlier = &queue, .later = &queue};
static unsigned held, lost;

static struct delay {
  int is_ipv6;
  char address[16];
  int64_t nanoseconds;
} delays[MOST_ADDRESSES];
static unsigned delay_count;

static int64_t nanoseconds(struct timespec time) { return time.tv_sec * SECOND + time.tv_nsec; }

static int64_t now(void) {
  struct timespec time;
  clock_gettime(CLOCK_REALTIME, &time);
  return nanoseconds(time);
}

static void hold(const char *bytes, size_t size, int64_t due) {
  struct frame *frame = held < MOST_HELD ? malloc(sizeof *frame + size) : NULL;
  if (!frame) {
    lost++;
    return;
  }
  struct frame *earlier = queue.earlier;
  while (earlier != &queue && earlier->due > due) earlier = earlier->earlier;
  *frame = (struct frame){earlier, earlier->later, due, size};
  memcpy(frame->bytes, bytes, size);
  frame->earlier->later = frame;
  frame->later->earlier = frame;
  held++;
}

static int64_t delay_of(const char *packet, size_t size) {
  int is_ipv6 = packet[0] >> 4 == 6;
  size_t start = is_ipv6 ? 24 : 16, length = is_ipv6 ? 16 : 4;
  if (size < start + length) return 0;
  for (struct delay *delay = delays; delay < delays + delay_count; delay++)
    if (delay->is_ipv6 == is_ipv6 && !memcmp(delay->address, packet + start, length)) return delay->nanoseconds;
  return 0;
}

static void parse_delays(const char *line) {
  char address[INET6_ADDRSTRLEN];
  unsigned microseconds;
  int used;
  for (delay_count = 0; sscanf(line, "%45s %u%n", address, &microseconds, &used) == 2; line += used) {
    if (delay_count == MOST_ADDRESSES) errx(1, "more than %d addresses have a delay", MOST_ADDRESSES);
    struct delay *delay = &delays[delay_count++];
    *delay = (struct delay){.is_ipv6 = !!strchr(address, ':'), .nanoseconds = microseconds * INT64_C(1000)};
    if (inet_pton(delay->is_ipv6 ? AF_INET6 : AF_INET, address, delay->address) != 1)
      errx(1, "%s is no address", address);
  }
}

/* Says whether there was a frame. The wait counts from the kernel's time of arrival, however late we read. */
static int receive(int socket_fd) {
  static char bytes[HEADER + ETH_HLEN + 65536];
  union {
    struct cmsghdr aligned;
    char room[CMSG_SPACE(sizeof(struct timespec))];
  } control;
  struct iovec data = {bytes, sizeof bytes};
  struct msghdr message = {
      .msg_iov = &data, .msg_iovlen = 1, .msg_control = &control, .msg_controllen = sizeof control};
  ssize_t size = recvmsg(socket_fd, &message, MSG_DONTWAIT);
  if (size < 0 && errno != EAGAIN) err(1, "cannot read a frame");
  if (size < (ssize_t)(HEADER + ETH_HLEN)) return size >= 0;
  if (!CMSG_FIRSTHDR(&message)) errx(1, "a frame has no time of arrival");
  struct timespec arrival;
  memcpy(&arrival, CMSG_DATA(&control.aligned), sizeof arrival);
  hold(bytes, size, nanoseconds(arrival) + delay_of(bytes + HEADER + ETH_HLEN, size - HEADER - ETH_HLEN));
  return 1;
}

/* Says whether there was a line. Frames that came before the time that it prints keep the old delays. */
static int read_delays(int socket_fd) {
  static char *line;
  static size_t room;
  if (getline(&line, &room, stdin) < 0) return 0;
  int64_t time = now();
  while (receive(socket_fd)) continue;
  parse_delays(line);
  printf("set %.6f\n", (double)time / SECOND);
  fflush(stdout);
  return 1;
}

static void release_due(int socket_fd) {
  while (held > 0 && queue.later->due <= now()) {
    struct frame *frame = queue.later;
    if (send(socket_fd, frame->bytes, frame->size, MSG_DONTWAIT) < 0) lost++;
    queue.later = frame->later;
    queue.later->earlier = &queue;
    free(frame);
    held--;
  }
}

static void set_option(int socket_fd, int level, int name, int value) {
  if (setsockopt(socket_fd, level, name, &value, sizeof value) < 0) err(1, "cannot set socket option %d", name);
}

static int open_packet_socket(const char *interface) {
  struct sockaddr_ll address = {
      .sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL), .sll_ifindex = if_nametoindex(interface)};
  if (!address.sll_ifindex) err(1, "%s", interface);
  int socket_fd = socket(AF_PACKET, SOCK_RAW, 0);
  if (socket_fd < 0) err(1, "cannot open a packet socket");
  set_option(socket_fd, SOL_PACKET, PACKET_VNET_HDR, 1);
  set_option(socket_fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, 1);
  set_option(socket_fd, SOL_SOCKET, SO_TIMESTAMPNS, 1);
  set_option(socket_fd, SOL_SOCKET, SO_RCVBUF, 4 << 20);
  set_option(socket_fd, SOL_SOCKET, SO_SNDBUF, 4 << 20);
  if (bind(socket_fd, (struct sockaddr *)&address, sizeof address) < 0) err(1, "cannot listen on %s", interface);
  return socket_fd;
}

/* Any user may ask for a short time slice, which lets us go first when we wake. Linux before 6.12 ignores it. */
static void reduce_wakeup_latency(void) {
  struct {
    uint32_t size, policy;
    uint64_t flags;
    int32_t nice;
    uint32_t priority;
    uint64_t runtime, deadline, period;
  } attributes = {.size = sizeof attributes, .nice = nice(0), .runtime = 100000};
  syscall(SYS_sched_setattr, 0, &attributes, 0);
  prctl(PR_SET_TIMERSLACK, 1);
}

int main(int count, char **words) {
  if (count != 2) errx(2, "usage: relay INTERFACE");
  int socket_fd = open_packet_socket(words[1]);
  reduce_wakeup_latency();

  struct pollfd watched[] = {{.fd = socket_fd, .events = POLLIN}, {.fd = STDIN_FILENO, .events = POLLIN}};
  while (!watched[1].revents || read_delays(socket_fd)) {
    int64_t left = queue.later->due - now();
    struct timespec wait = {0};
    if (left > 0) wait = (struct timespec){left / SECOND, left % SECOND};
    if (ppoll(watched, 2, held > 0 ? &wait : NULL, NULL) < 0 && errno != EINTR) err(1, "cannot wait");
    release_due(socket_fd);
    if (watched[0].revents) receive(socket_fd);
  }

  struct tpacket_stats counts;
  socklen_t size = sizeof counts;
  if (getsockopt(socket_fd, SOL_PACKET, PACKET_STATISTICS, &counts, &size) < 0) err(1, "cannot count lost frames");
  printf("lost %u\n", lost + counts.tp_drops);
  return 0;
}
