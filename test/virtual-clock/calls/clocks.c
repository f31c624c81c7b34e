// The calls that read a clock or random bytes.
#include "cases.h"
#include <sys/random.h>
#include <sys/sysinfo.h>
#include <sys/times.h>
#include <sys/uio.h>

static void advances(clockid_t clock, int is_coarse) {
  struct timespec by_call;
  long before = now_on(clock);
  sleep_ticks(5);
  syscall(SYS_clock_gettime, clock, &by_call);
  CHECK(before <= to_ns(by_call) && to_ns(by_call) <= now_on(clock));
  // The RAW clock runs at a slightly different rate.
  CHECK(is_coarse || to_ns(by_call) - before >= 4 * tick_ns);
  CHECK(!is_exact || labs(to_ns(by_call) - before - 5 * tick_ns) < SLACK_NS);
}

static void agree(void) {
  struct timeval by_vdso, by_call;
  sleep_ticks(3);
  long before = now_on(CLOCK_REALTIME_COARSE), seconds = time(NULL), stored;
  CHECK(syscall(SYS_time, &stored) == stored);
  gettimeofday(&by_vdso, NULL);
  syscall(SYS_gettimeofday, &by_call, NULL);
  CHECK(before / NS_PER_S <= seconds && seconds <= stored && stored <= by_vdso.tv_sec);
  CHECK(timeval_ns(by_vdso) <= timeval_ns(by_call) && timeval_ns(by_call) <= now_on(CLOCK_REALTIME));
}

static void uptime(void) {
  struct sysinfo info;
  long before = now_on(CLOCK_BOOTTIME), first = times(NULL);
  sleep_ticks(10);
  sysinfo(&info);
  CHECK(info.uptime >= (before + 10 * tick_ns) / NS_PER_S && info.uptime <= now_on(CLOCK_BOOTTIME) / NS_PER_S + 1);
  long passed = times(&(struct tms){0}) - first;
  CHECK(passed >= 0 && (!is_exact || labs(passed - 10 * tick_ns / (NS_PER_S / sysconf(_SC_CLK_TCK))) <= 1));
}

static void shared_with_child(void) {
  long *childs = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0), start = now();
  if (!fork()) sleep_ticks(3), *childs = now(), _exit(0);
  wait(NULL);
  CHECK(start + 3 * tick_ns <= *childs && *childs <= now());
  check_elapsed(start, 3, 3);
}

/** Time must not pass between SIGCONT and the moment at which the process gets the processor, so a crowd competes for it. */
static void continued_children(void) {
  enum { CHILDREN = 30 };
  for (int round = 0; round < 20; round++) {
    pid_t children[CHILDREN];
    long start = now();
    for (int index = 0; index < CHILDREN; index++)
      if (!(children[index] = fork())) raise(SIGSTOP), _exit(is_exact && now() - start > tick_ns + SLACK_NS);
    for (int index = 0; index < CHILDREN; index++) waitpid(children[index], NULL, WUNTRACED);
    sleep_ticks(1);
    for (int index = 0; index < CHILDREN; index++) kill(children[index], SIGCONT);
    int late = 0;
    for (int status; wait(&status) > 0;) late |= status;
    CHECK(!late);
  }
}

static void near_deadline(void) {
  struct timespec deadline = from_ns(now() + 20000);
  for (int count = 0; count < 40; count++) now_on(CLOCK_REALTIME);
  clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &deadline, NULL);
  CHECK(now() >= to_ns(deadline));
}

static void processor_time(void) {
  long start = now_on(CLOCK_PROCESS_CPUTIME_ID);
  while (now_on(CLOCK_PROCESS_CPUTIME_ID) - start < 100000) {}
  CHECK(now_on(CLOCK_THREAD_CPUTIME_ID) > 0);
}

static void refused(void) {
  struct timespec time = ticks(1);
  say_result(syscall(SYS_clock_gettime, 99, &time));
  say_result(syscall(SYS_clock_gettime, CLOCK_MONOTONIC, forbidden));
  say_result(syscall(SYS_gettimeofday, forbidden, NULL));
  say_result(syscall(SYS_gettimeofday, NULL, forbidden));
  say_result(syscall(SYS_gettimeofday, NULL, NULL));
  say_result(syscall(SYS_time, forbidden));
  say_result(syscall(SYS_times, forbidden));
  say_result(syscall(SYS_sysinfo, forbidden));
  say_result(syscall(SYS_clock_nanosleep, CLOCK_MONOTONIC_RAW, 0, &time, NULL));
  say_result(syscall(SYS_clock_nanosleep, 99, 0, &time, NULL));
}

static void random_bytes(void) {
  char bytes[24];
  say_result(syscall(SYS_getrandom, bytes, sizeof bytes, GRND_NONBLOCK));
  say_result(syscall(SYS_getrandom, bytes, 0, 0));
  say_result(syscall(SYS_getrandom, bytes, sizeof bytes, 0x100));
  say_result(syscall(SYS_getrandom, forbidden, 8, 0));
  int device = open("/dev/urandom", O_RDONLY);
  say_result(read(device, bytes, sizeof bytes));
  say_result(read(device, forbidden, 8));
  say_result(readv(device, (struct iovec[]){{bytes, 0}, {bytes, 8}, {bytes + 8, 16}}, 3));
  say_result(readv(device, NULL, 0));
}

static void run_cases(void) {
  RUN("REALTIME", advances, CLOCK_REALTIME, 0);
  RUN("MONOTONIC", advances, CLOCK_MONOTONIC, 0);
  RUN("MONOTONIC_RAW", advances, CLOCK_MONOTONIC_RAW, 0);
  RUN("BOOTTIME", advances, CLOCK_BOOTTIME, 0);
  RUN("TAI", advances, CLOCK_TAI, 0);
  RUN("REALTIME_COARSE", advances, CLOCK_REALTIME_COARSE, 1);
  RUN("MONOTONIC_COARSE", advances, CLOCK_MONOTONIC_COARSE, 1);
  RUN("clocks", agree);
  RUN("clocks", uptime);
  RUN("clocks", shared_with_child);
  RUN("clocks", continued_children);
  RUN("clocks", near_deadline);
  RUN("clocks", refused);
  RUN("getrandom and /dev/urandom", random_bytes);
  RUN("clocks", processor_time);
}
