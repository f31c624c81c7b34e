// A timid client: one thread, one poll loop and a state machine. It climbs, flies forward, and lands.
// At the first trouble of any kind it lands at once, and then exits with status 3.
#define _POSIX_C_SOURCE 200809L
#include <arpa/inet.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>

enum { REF_LAND = 290717696, REF_FLY = 290718208 };
enum { TICK_MS = 30, WAKE_MS = 250, SILENCE_MS = 400 };
enum { MAJOR_HOVERING = 4 };

#define FLYING (1u << 0)
#define ACK (1u << 6)
// Motor, software, battery, tilt, wind, sonar, cut-out and emergency.
#define ALARMS (1u << 12 | 1u << 14 | 1u << 15 | 1u << 19 | 1u << 20 | 1u << 21 | 1u << 22 | 1u << 31)

typedef enum { CONNECT, CLEAR_ACK, CONFIGURE, CONFIRM, TRIM, TAKE_OFF, CLIMB, FORWARD, BRAKE, LAND, DONE } Phase;

// A phase that lasts longer than this is trouble.
static const int LIMIT_MS[DONE] = {
    [CONNECT] = 3000,  [CLEAR_ACK] = 1000, [CONFIGURE] = 1000, [CONFIRM] = 1000, [TRIM] = 1000,
    [TAKE_OFF] = 8000, [CLIMB] = 4000,     [FORWARD] = 2000,   [BRAKE] = 4000,   [LAND] = 20000,
};

static int commands, navdata;
static Phase phase;
static int64_t phase_at, heard_at = -1, woken_at = -WAKE_MS;
static uint32_t command_number, packet_number, state, major;
static int32_t altitude_mm;
static bool has_demo, troubled;
static volatile sig_atomic_t interrupted;

static int64_t now_ms(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (int64_t)time.tv_sec * 1000 + time.tv_nsec / 1000000;
}

static void enter(Phase next) {
  phase = next;
  phase_at = now_ms();
}

static void give_up(const char *reason) {
  if (!troubled) fprintf(stderr, "Giving up: %s.\n", reason);
  troubled = true;
  if (phase < TAKE_OFF) enter(DONE);
  else if (phase < LAND) enter(LAND);
}

static void at(const char *name, const char *arguments) {
  char line[128];
  int length = snprintf(line, sizeof line, "AT*%s=%u%s\r", name, ++command_number, arguments);
  if (send(commands, line, length, 0) < 0) give_up("a command could not be sent");
}

static int32_t bits(float value) {
  int32_t pattern;
  memcpy(&pattern, &value, sizeof pattern);
  return pattern;
}

static void steer(int ref, float pitch, float climb) {
  char arguments[64];
  snprintf(arguments, sizeof arguments, ",%d,0,%d,%d,0", pitch != 0, bits(pitch), bits(climb));
  at("PCMD", arguments);
  snprintf(arguments, sizeof arguments, ",%d", ref);
  at("REF", arguments);
}

static uint32_t u16(const uint8_t *bytes) { return bytes[0] | bytes[1] << 8; }
static uint32_t u32(const uint8_t *bytes) { return u16(bytes) | u16(bytes + 2) << 16; }

// Takes in a packet, or says what is wrong with it.
static const char *take(const uint8_t *packet, size_t length) {
  if (length < 24 || u32(packet) != 0x55667788) return "a packet is not navdata";
  size_t end = length - 8;
  uint32_t sum = 0;
  for (size_t i = 0; i < end; i++) sum += packet[i];
  if (u32(packet + end) != 0x0008ffff || u32(packet + end + 4) != sum) return "a checksum is wrong";

  const uint8_t *demo = NULL;
  for (size_t offset = 16, size; offset < end; offset += size) {
    size = u16(packet + offset + 2);
    if (size < 4 || size > end - offset) return "an option has an impossible size";
    if (u16(packet + offset) == 0 && size >= 28) demo = packet + offset;
  }
  // A drone that has rebooted counts from 1 again, which is believed only after a silence.
  if (u32(packet + 8) <= packet_number && now_ms() - heard_at < 1000) return "a packet is out of order";

  heard_at = now_ms();
  packet_number = u32(packet + 8);
  state = u32(packet + 4);
  has_demo = demo != NULL;
  if (demo) {
    major = u32(demo + 4) >> 16;
    altitude_mm = (int32_t)u32(demo + 24);
  }
  return state & ALARMS ? "the drone reports an alarm" : NULL;
}

static void tick(void) {
  int64_t now = now_ms();
  bool silent = heard_at < 0 || now - heard_at > SILENCE_MS;
  if (silent && now - woken_at >= WAKE_MS) {
    send(navdata, "\1\0\0\0", 4, 0);
    woken_at = now;
  }
  if (interrupted) give_up("a signal came");
  if (silent && phase != CONNECT) give_up("navdata has stopped");
  if (phase != DONE && now - phase_at > LIMIT_MS[phase]) {
    give_up("a step took too long");
    if (phase == LAND && now - phase_at > LIMIT_MS[LAND]) enter(DONE);
  }

  int64_t elapsed = now_ms() - phase_at;
  switch (phase) {
  case CONNECT:
    if (!silent) enter(CLEAR_ACK);
    break;
  case CLEAR_ACK:
    if (state & ACK) at("CTRL", ",5,0");
    else {
      at("CONFIG", ",\"general:navdata_demo\",\"TRUE\"");
      enter(CONFIGURE);
    }
    break;
  case CONFIGURE:
    if (state & ACK) enter(CONFIRM);
    break;
  case CONFIRM:
    if (state & ACK) at("CTRL", ",5,0");
    else if (state & FLYING) {
      enter(LAND);
      give_up("the drone is already flying");
    } else if (has_demo) {
      at("FTRIM", "");
      enter(TRIM);
    }
    break;
  case TRIM:
    if (elapsed > 500) enter(TAKE_OFF);
    break;
  case TAKE_OFF:
    if (major == MAJOR_HOVERING) enter(CLIMB);
    break;
  case CLIMB:
    if (altitude_mm >= 1200) enter(FORWARD);
    break;
  case FORWARD:
    if (elapsed > 1200) enter(BRAKE);
    break;
  case BRAKE:
    if (elapsed > 1000 && major == MAJOR_HOVERING) enter(LAND);
    break;
  case LAND:
    // A take-off may still be on its way, so only a packet from well after the order to land counts.
    if (heard_at > phase_at + 500 && !(state & FLYING)) enter(DONE);
    break;
  case DONE:
    break;
  }
  steer(phase >= TAKE_OFF && phase < LAND ? REF_FLY : REF_LAND, phase == FORWARD ? -0.15f : 0, phase == CLIMB ? 0.4f : 0);
}

static int open_udp(const char *host, int port) {
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(port)};
  int fd = socket(AF_INET, SOCK_DGRAM, 0);
  if (fd < 0 || inet_pton(AF_INET, host, &address.sin_addr) != 1 || connect(fd, (struct sockaddr *)&address, sizeof address)) {
    fprintf(stderr, "Cannot reach port %d of %s.\n", port, host);
    exit(3);
  }
  return fd;
}

static void on_signal(int number) { interrupted = number; }

int main(void) {
  const char *host = getenv("ARDRONE_HOST");
  if (!host) host = "127.0.0.1";
  commands = open_udp(host, 5556);
  navdata = open_udp(host, 5554);
  struct sigaction action = {.sa_handler = on_signal};
  sigaction(SIGINT, &action, NULL);
  sigaction(SIGTERM, &action, NULL);

  enter(CONNECT);
  for (int64_t tick_at = now_ms(); phase != DONE;) {
    int64_t wait_ms = tick_at - now_ms();
    struct pollfd readable = {.fd = navdata, .events = POLLIN};
    if (wait_ms <= 0) {
      tick();
      tick_at = now_ms() + TICK_MS;
    } else if (poll(&readable, 1, wait_ms) > 0) {
      uint8_t packet[4096];
      ssize_t length = recv(navdata, packet, sizeof packet, MSG_DONTWAIT);
      const char *trouble = length < 0 ? "navdata could not be read" : take(packet, length);
      if (trouble) give_up(trouble);
    }
  }
  return troubled ? 3 : 0;
}
