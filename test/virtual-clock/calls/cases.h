// What the programs in this folder share. Each takes the length of a tick in milliseconds, and prints a line for each case.
// No line depends on how late a busy machine wakes a process. With a second argument, "exact", lateness is wrong as well.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define NS_PER_S 1000000000L
#define COUNT(array) (sizeof(array) / sizeof *(array))
/** In ticks: a time-out that is not meant to be reached. */
#define DISTANT 6000
/** Each wait ends up to 50 microseconds late on the virtual clock, and some cases chain several. */
#define SLACK_NS 500000
#define MOST_AT_ONCE 40

static long tick_ns;
static int is_exact;
static char **arguments;
static char line[2048];
static int running;
/** A page that may be neither read nor written. */
static void *forbidden;
static volatile sig_atomic_t signals_handled;
static siginfo_t last_signal;

static long to_ns(struct timespec time) { return time.tv_sec * NS_PER_S + time.tv_nsec; }
static struct timespec from_ns(long ns) { return (struct timespec){ns / NS_PER_S, ns % NS_PER_S}; }
static struct timespec ticks(long count) { return from_ns(count * tick_ns); }
static struct timeval to_timeval(struct timespec time) { return (struct timeval){time.tv_sec, time.tv_nsec / 1000}; }
static long timeval_ns(struct timeval time) { return time.tv_sec * NS_PER_S + time.tv_usec * 1000; }

static long now_on(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return to_ns(time);
}

static long now(void) { return now_on(CLOCK_MONOTONIC); }

static void sleep_ticks(long count) {
  struct timespec left = ticks(count);
  while (nanosleep(&left, &left)) {}
}

static void say(const char *format, ...) {
  va_list values;
  va_start(values, format);
  vsnprintf(line + strlen(line), sizeof line - strlen(line), format, values);
  va_end(values);
}

/** Takes a result as libc gives it. */
static void say_result(long result) {
  if (result == -1) say(" %s", strerrorname_np(errno));
  else say(" %ld", result);
}

#define CHECK(fact) ((fact) ? (void)0 : say(" WRONG(%s)", #fact))

/** Never before `least` ticks have passed, and on the virtual clock after just `exact` ticks. */
static void check_elapsed(long start_ns, long least, long exact) {
  long elapsed_ns = now() - start_ns;
  if (elapsed_ns < least * tick_ns || (is_exact && labs(elapsed_ns - exact * tick_ns) > SLACK_NS))
    say(" WRONG(%ld ns instead of %ld ticks)", elapsed_ns, exact);
}

/** The time that is left of `total` ticks must fit the time that has passed. */
static void check_left(long left_ns, long start_ns, long total) {
  long excess_ns = left_ns + (now() - start_ns) - total * tick_ns;
  if (excess_ns < -SLACK_NS || left_ns > total * tick_ns + SLACK_NS || (is_exact && excess_ns > SLACK_NS))
    say(" WRONG(%ld ns left of %ld ticks)", left_ns, total);
}

static void note_signal(int signal, siginfo_t *info, void *context) {
  last_signal = *info;
  signals_handled++;
}

static void handle(int signal, int flags) {
  sigaction(signal, &(struct sigaction){.sa_sigaction = note_signal, .sa_flags = SA_SIGINFO | flags}, NULL);
}

static sigset_t block(int signal) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, signal);
  sigprocmask(SIG_BLOCK, &set, NULL);
  return set;
}

static void end_case(void) {
  say("\n");
  exit(write(1, line, strlen(line)) < 0);
}

static void await_case(void) {
  int status;
  wait(&status);
  if (status) dprintf(1, "WRONG(a case ended with status %#x)\n", status);
  running--;
}

/** Cases run side by side, each in a process of its own. This is true in that process. */
static int begin_case(const char *subject, const char *name) {
  if (running == MOST_AT_ONCE) await_case();
  running++;
  if (fork()) return 0;
  say("%s, %s:", subject, name);
  return 1;
}

#define RUN(subject, name, ...) (begin_case(subject, #name) ? (name(__VA_ARGS__), end_case()) : (void)0)

static void run_cases(void);

int main(int count, char **values) {
  arguments = values;
  tick_ns = atol(values[1]) * 1000000;
  is_exact = count > 2 && !strcmp(values[2], "exact");
  forbidden = mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  run_cases();
  while (running) await_case();
}
