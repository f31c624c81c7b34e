// The mission of fly.py, with the socket time-out that Parrot's SDK uses.
#include <arpa/inet.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static atomic_int altitude_mm, state;
static int navdata;

static int connect_to(int port) {
  struct sockaddr_in drone = {AF_INET, htons(port), {inet_addr(getenv("ARDRONE_HOST"))}};
  int link = socket(AF_INET, SOCK_DGRAM, 0);
  if (connect(link, (struct sockaddr *)&drone, sizeof drone)) exit(1);
  return link;
}

static void *read_navdata(void *unused) {
  int packet[1024];
  for (ssize_t size; (size = recv(navdata, packet, sizeof packet, 0)) > 0;) {
    state = packet[1];
    if (size > 44) altitude_mm = packet[10];
  }
  exit(1);
}

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec + now.tv_nsec / 1e9;
}

static int bits(float value) { return (union { float value; int bits; }){value}.bits; }

int main(int count, char **arguments) {
  // One thread sends both first datagrams, so that their order is no race.
  navdata = connect_to(5554);
  setsockopt(navdata, SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){1, 0}, sizeof(struct timeval));
  send(navdata, "\1\0\0\0", 4, 0);
  pthread_t reader;
  pthread_create(&reader, NULL, read_navdata, NULL);
  int commands = connect_to(5556);
  dprintf(commands, "AT*CONFIG=1,\"general:navdata_demo\",\"TRUE\"\r");
  double start = seconds(), length = atof(arguments[1]), now;
  for (int number = 1; (now = seconds() - start) < length; number += 3) {
    float pitch = now > 11 && now < 13 ? -0.1 : 0, yaw = now > 8 && now < 11 ? 0.3 : 0;
    float gaz = now > 6 ? (1200 - altitude_mm) / 1000.0 : 0;
    char text[256];
    int size = sprintf(text, "AT*REF=%d,%d\rAT*PCMD=%d,%d,0,%d,%d,%d\r", number + 1, now < length - 5 ? 290718208 : 290717696,
                       number + 2, pitch != 0, bits(pitch), bits(gaz > 0.5 ? 0.5 : gaz), bits(yaw));
    if (state & 64) size += sprintf(text + size, "AT*CTRL=%d,5,0\r", number + 3);
    send(commands, text, size, 0);
    usleep(30000);
  }
  printf("altitude %d mm\n", altitude_mm);
}
