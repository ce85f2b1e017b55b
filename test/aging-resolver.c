// A program for the `custom` driver that answers every query with an address, whose TTL runs down by its clock.
// Its last argument is its address. With another one before that, it answers SERVFAIL.
#include <arpa/inet.h>
#include <string.h>
#include <time.h>

int main(int count, char **words) {
  if (!strcmp(words[1], "--version")) return 0;
  struct sockaddr_in own = {AF_INET, htons(53), {inet_addr(words[count - 1])}, {0}}, client;
  int udp = socket(AF_INET, SOCK_DGRAM, 0);
  if (bind(udp, (void *)&own, sizeof own)) return 1;
  for (time_t expiry = time(NULL) + 86400;;) {
    unsigned char wire[512], record[] = {0xc0, 12, 0, 1, 0, 1, 0, 0, 0, 0, 0, 4, 192, 0, 2, 1};
    socklen_t size = sizeof client;
    if (recvfrom(udp, wire, 400, 0, (void *)&client, &size) < 17) continue;
    uint32_t ttl = htonl(expiry - time(NULL));
    size_t end = 12 + strlen((char *)wire + 12) + 5;
    memcpy(record + 6, &ttl, 4);
    memcpy(wire + 2, "\x81\x80\0\1\0\1\0\0\0\0", 10);
    memcpy(wire + end, record, sizeof record);
    if (count > 2) memcpy(wire + 3, "\x82\0\1\0\0", 5);
    sendto(udp, wire, count > 2 ? end : end + sizeof record, 0, (void *)&client, size);
  }
}
