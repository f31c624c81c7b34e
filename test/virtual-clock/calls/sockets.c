// What is particular to sockets. Their plain time-outs are in waits.c.
#include "cases.h"
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

static char bytes[16];
static int client, server;

static void limit(int socket, int option, long count) {
  struct timeval timeout = to_timeval(ticks(count));
  setsockopt(socket, SOL_SOCKET, option, &timeout, sizeof timeout);
}

static void connect_pair(long listener_timeout) {
  struct sockaddr_in address = {AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
  int listener = socket(AF_INET, SOCK_STREAM, 0);
  limit(listener, SO_RCVTIMEO, listener_timeout);
  bind(listener, (void *)&address, sizeof address);
  listen(listener, 1);
  getsockname(listener, (void *)&address, &(socklen_t){sizeof address});
  client = socket(AF_INET, SOCK_STREAM, 0);
  connect(client, (void *)&address, sizeof address);
  poll(&(struct pollfd){listener, POLLIN}, 1, -1);
  server = accept(listener, NULL, NULL);
}

static void inherited_and_copied(void) {
  connect_pair(10);
  struct timeval timeout;
  getsockopt(server, SOL_SOCKET, SO_RCVTIMEO, &timeout, &(socklen_t){sizeof timeout});
  say_result(timeval_ns(timeout) / tick_ns);
  long start = now();
  say_result(recv(dup(server), bytes, 1, 0));
  check_elapsed(start, 0, 10);
}

static void never_blocking(void) {
  connect_pair(is_exact ? 10 : DISTANT);
  long start = now();
  say_result(recv(server, bytes, 1, MSG_DONTWAIT));
  say_result(recv(server, bytes, 1, MSG_ERRQUEUE));
  fcntl(server, F_SETFL, O_NONBLOCK);
  say_result(recv(server, bytes, 1, 0));
  check_elapsed(start, 0, 0);
}

static void partly_received(void) {
  connect_pair(10);
  send(client, "abc", 3, 0);
  poll(&(struct pollfd){server, POLLIN}, 1, -1);
  long start = now();
  say_result(recv(server, bytes, 10, MSG_WAITALL));
  // With short ticks, the real time-out on the socket can come first on a busy machine.
  if (tick_ns >= NS_PER_S) check_elapsed(start, 0, 10);
}

/** Two small writes and then a read are what Nagle's algorithm and delayed acknowledgements hold up. */
static void request_and_reply(int asks_for_nagle) {
  connect_pair(0);
  if (asks_for_nagle) setsockopt(client, IPPROTO_TCP, TCP_NODELAY, &(int){0}, sizeof(int));
  if (!fork()) {
    close(client);
    while (recv(server, bytes, 2, MSG_WAITALL) == 2) send(server, "a", 1, 0), send(server, "b", 1, 0);
    _exit(0);
  }
  long start = now(), received = 0;
  for (int round = 0; round < 5; round++) {
    send(client, "a", 1, 0), send(client, "b", 1, 0);
    received += recv(client, bytes, 2, MSG_WAITALL);
  }
  say_result(received);
  check_elapsed(start, 0, 0);
}

static void run_cases(void) {
  RUN("SO_RCVTIMEO", inherited_and_copied);
  RUN("SO_RCVTIMEO", never_blocking);
  RUN("SO_RCVTIMEO", partly_received);
  RUN("TCP", request_and_reply, 0);
  RUN("TCP with Nagle's algorithm", request_and_reply, 1);
}
