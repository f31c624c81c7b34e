// alarm, setitimer, POSIX timers and timerfd.
#include "cases.h"
#include <semaphore.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>

static struct itimerspec setting(long first, long period) { return (struct itimerspec){ticks(period), ticks(first)}; }

static void set_real(long first, long period) {
  setitimer(ITIMER_REAL, &(struct itimerval){to_timeval(ticks(period)), to_timeval(ticks(first))}, NULL);
}

static int new_timer(clockid_t clock, int how, int signal, int value) {
  int id;
  struct sigevent event = {.sigev_notify = how, .sigev_signo = signal, .sigev_value.sival_int = value};
  syscall(SYS_timer_create, clock, &event, &id);
  return id;
}

/** A POSIX timer and a timerfd are set and read with the same arguments. */
typedef const struct {
  const char *name;
  long set, get;
} Kind;
static Kind POSIX = {"POSIX timer", SYS_timer_settime, SYS_timer_gettime};
static Kind TIMERFD = {"timerfd", SYS_timerfd_settime, SYS_timerfd_gettime};

static int create(Kind *kind, clockid_t clock) {
  block(SIGRTMIN);
  return kind == &POSIX ? new_timer(clock, SIGEV_SIGNAL, SIGRTMIN, 0) : timerfd_create(clock, 0);
}

static void arm(Kind *kind, int timer, long first, long period) {
  struct itimerspec value = setting(first, period);
  CHECK(syscall(kind->set, timer, 0, &value, NULL) == 0);
}

static siginfo_t take(int signal) {
  sigset_t set = block(signal);
  siginfo_t info;
  CHECK(sigwaitinfo(&set, &info) == signal);
  return info;
}

static void run_handler(int signal) {
  sigset_t none;
  sigemptyset(&none);
  handle(signal, 0);
  sigsuspend(&none);
}

/** Waits for the timer, and gives the number of its expiries. */
static long expiries(Kind *kind, int timer) {
  if (kind == &POSIX) return 1 + take(SIGRTMIN).si_overrun;
  long count = 0;
  CHECK(read(timer, &count, 8) == 8);
  return count;
}

static void once(Kind *kind) {
  int timer = create(kind, CLOCK_MONOTONIC);
  long start = now();
  arm(kind, timer, 5, 0);
  say_result(expiries(kind, timer));
  check_elapsed(start, 5, 5);
  struct itimerspec left;
  syscall(kind->get, timer, &left);
  say_result(to_ns(left.it_value));
}

static void absolute(Kind *kind) {
  clockid_t clocks[] = {CLOCK_MONOTONIC, CLOCK_REALTIME, CLOCK_BOOTTIME};
  for (int index = 0; index < COUNT(clocks); index++) {
    int timer = create(kind, clocks[index]);
    long start = now();
    syscall(kind->set, timer, TIMER_ABSTIME, &(struct itimerspec){.it_value = from_ns(now_on(clocks[index]) + 2 * tick_ns)}, NULL);
    say_result(expiries(kind, timer));
    check_elapsed(start, 2, 2);
    start = now();
    syscall(kind->set, timer, TIMER_ABSTIME, &(struct itimerspec){.it_value = {0, 1}}, NULL);
    say_result(expiries(kind, timer));
    check_elapsed(start, 0, 0);
  }
}

/** For a timer that expires every 2 ticks, after a sleep of 7. */
static void check_count(long count, long start) { CHECK(count >= 3 && count <= (now() - start) / (2 * tick_ns)); }

static void periodic(Kind *kind) {
  int timer = create(kind, CLOCK_MONOTONIC);
  long start = now();
  arm(kind, timer, 2, 2);
  sleep_ticks(7);
  long count = expiries(kind, timer);
  check_count(count, start);
  if (kind == &POSIX) CHECK(syscall(SYS_timer_getoverrun, timer) == count - 1);
  while (count < 6) count += expiries(kind, timer);
  check_elapsed(start, 12, 12);
}

static void read_and_disarmed(Kind *kind) {
  int timer = create(kind, CLOCK_REALTIME);
  long start = now();
  arm(kind, timer, DISTANT, 7);
  sleep_ticks(2);
  struct itimerspec value, off = setting(0, 3);
  syscall(kind->get, timer, &value);
  check_left(to_ns(value.it_value), start, DISTANT);
  syscall(kind->set, timer, 0, &off, &value);
  check_left(to_ns(value.it_value), start, DISTANT);
  say_result(to_ns(value.it_interval) / tick_ns);
  syscall(kind->get, timer, &value);
  say(" %ld %ld", to_ns(value.it_value), to_ns(value.it_interval) / tick_ns);
}

static void refused(Kind *kind) {
  int timer = create(kind, CLOCK_MONOTONIC);
  struct itimerspec value = setting(DISTANT, 0);
  say_result(syscall(kind->set, timer, 0, &(struct itimerspec){.it_value = {0, NS_PER_S}}, NULL));
  say_result(syscall(kind->set, timer, 0, &(struct itimerspec){{-1, 0}, {1, 0}}, NULL));
  say_result(syscall(kind->set, timer, 0, NULL, NULL));
  say_result(syscall(kind->set, timer, 0, forbidden, NULL));
  say_result(syscall(kind->set, timer, 0, &value, forbidden));
  say_result(syscall(kind->set, 999, 0, &value, NULL));
  say_result(syscall(kind->get, timer, forbidden));
  say_result(syscall(kind->get, timer, NULL));
  syscall(kind->set, timer, 0, &(struct itimerspec){.it_value = {LONG_MAX, 0}}, NULL);
  syscall(kind->get, timer, &value);
  CHECK(value.it_value.tv_sec > INT_MAX);
}

static void overruns_in_handler(void) {
  int timer = create(&POSIX, CLOCK_MONOTONIC);
  long start = now();
  arm(&POSIX, timer, 2, 2);
  sleep_ticks(7);
  say_result(syscall(SYS_timer_getoverrun, timer));
  run_handler(SIGRTMIN);
  check_count(1 + last_signal.si_overrun, start);
  CHECK(last_signal.si_code == SI_TIMER && last_signal.si_timerid == timer);
  arm(&POSIX, timer, DISTANT, 0);
  say_result(syscall(SYS_timer_getoverrun, timer));
}

static void overruns_in_signalfd(void) {
  sigset_t set = block(SIGRTMIN);
  struct signalfd_siginfo info;
  long start = now();
  arm(&POSIX, create(&POSIX, CLOCK_MONOTONIC), 2, 2);
  sleep_ticks(7);
  say_result(read(signalfd(-1, &set, 0), &info, sizeof info));
  check_count(1 + info.ssi_overrun, start);
}

static void sharing_a_signal(void) {
  sigset_t set = block(SIGRTMIN);
  for (int value = 1; value <= 2; value++) arm(&POSIX, new_timer(CLOCK_MONOTONIC, SIGEV_SIGNAL, SIGRTMIN, value), 1, 0);
  sleep_ticks(3);
  siginfo_t info;
  struct timespec patience = ticks(is_exact ? 1 : DISTANT);
  int sum = 0;
  for (int taken = 0; taken < 2 && sigtimedwait(&set, &info, &patience) > 0; taken++) sum += info.si_value.sival_int;
  say_result(sum);
}

static void silent_and_deleted(void) {
  int silent = new_timer(CLOCK_MONOTONIC, SIGEV_NONE, 0, 0), deleted = create(&POSIX, CLOCK_MONOTONIC);
  long start = now();
  arm(&POSIX, silent, DISTANT, 0);
  arm(&POSIX, deleted, is_exact ? 1 : DISTANT, 0);
  say_result(syscall(SYS_timer_delete, deleted));
  sleep_ticks(2);
  struct itimerspec value;
  say_result(syscall(SYS_timer_gettime, deleted, &value));
  syscall(SYS_timer_gettime, silent, &value);
  check_left(to_ns(value.it_value), start, DISTANT);
  sigset_t pending;
  sigpending(&pending);
  CHECK(!sigismember(&pending, SIGRTMIN));
}

static void post(union sigval value) { sem_post(value.sival_ptr); }

static void in_a_thread(void) {
  static sem_t calls;
  sem_init(&calls, 0, 0);
  timer_t timer;
  struct sigevent event = {.sigev_notify = SIGEV_THREAD, .sigev_notify_function = post, .sigev_value.sival_ptr = &calls};
  timer_create(CLOCK_MONOTONIC, &event, &timer);
  long start = now();
  struct itimerspec value = setting(2, 2);
  timer_settime(timer, 0, &value, NULL);
  for (int count = 0; count < 3; count++) say_result(sem_wait(&calls));
  check_elapsed(start, 6, 6);
}

static void alarm_and_setitimer(void) {
  block(SIGALRM);
  say_result(alarm(1000));
  unsigned seconds = alarm(0);
  CHECK(seconds <= 1000 && seconds >= (is_exact ? 1000 : 900));
  long start = now();
  set_real(DISTANT, 3);
  sleep_ticks(2);
  struct itimerval value;
  getitimer(ITIMER_REAL, &value);
  check_left(timeval_ns(value.it_value), start, DISTANT);
  say_result(timeval_ns(value.it_interval) / tick_ns);
  CHECK(alarm(0) > 0);
  say_result(setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 1000000}}, NULL));
  say_result(setitimer(ITIMER_REAL, forbidden, NULL));
  say_result(getitimer(ITIMER_REAL, forbidden));
  start = now();
  set_real(2, 2);
  say_result(take(SIGALRM).si_code);
  run_handler(SIGALRM);
  say(" %d %d", last_signal.si_code, last_signal.si_pid);
  check_elapsed(start, 4, 4);
}

static void alarm_rings(void) {
  block(SIGALRM);
  long start = now();
  alarm(1);
  take(SIGALRM);
  CHECK(now() - start >= NS_PER_S && (!is_exact || now() - start < NS_PER_S + SLACK_NS));
}

static void across_fork(void) {
  int posix = create(&POSIX, CLOCK_MONOTONIC), descriptor = create(&TIMERFD, CLOCK_MONOTONIC);
  long start = now();
  set_real(DISTANT, 0);
  arm(&POSIX, posix, DISTANT, 0);
  arm(&TIMERFD, descriptor, 4, 0);
  if (fork()) close(descriptor), wait(NULL), _exit(0);
  say_result(alarm(0));
  say_result(syscall(SYS_timer_gettime, posix, &(struct itimerspec){0}));
  say_result(expiries(&TIMERFD, descriptor));
  check_elapsed(start, 4, 4);
}

static void across_dup_and_close(void) {
  int first = create(&TIMERFD, CLOCK_MONOTONIC), copy = dup(first);
  long start = now();
  arm(&TIMERFD, first, 3, 0);
  close(first);
  // The new timer gets the number of the closed one, and must not get its expiry.
  int other = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK);
  say_result(poll(&(struct pollfd){copy, POLLIN}, 1, -1));
  check_elapsed(start, 3, 3);
  say_result(read(other, &(long){0}, 8));
  arm(&TIMERFD, copy, DISTANT, 0);
  say_result(poll(&(struct pollfd){copy, POLLIN}, 1, 0));
}

enum { INHERITED = 100 };

static void across_exec(void) {
  char start[32];
  sprintf(start, "%ld", now());
  setenv("START_NS", start, 1);
  block(SIGALRM);
  set_real(4, 0);
  arm(&TIMERFD, dup2(create(&TIMERFD, CLOCK_MONOTONIC), INHERITED), 6, 0);
  arm(&POSIX, create(&POSIX, CLOCK_MONOTONIC), DISTANT, 0);
  execv("/proc/self/exe", arguments);
}

static void after_exec(long start) {
  say("all timers, across_exec:");
  say_result(syscall(SYS_timer_gettime, 0, &(struct itimerspec){0}));
  take(SIGALRM);
  check_elapsed(start, 4, 4);
  say_result(expiries(&TIMERFD, INHERITED));
  check_elapsed(start, 6, 6);
  end_case();
}

static void *outlive(void *first_thread) {
  pthread_join((pthread_t)first_thread, NULL);
  sleep_ticks(1);
  once(&TIMERFD);
  once(&POSIX);
  end_case();
  return NULL;
}

static void without_first_thread(void) {
  block(SIGRTMIN);
  pthread_create(&(pthread_t){0}, NULL, outlive, (void *)pthread_self());
  syscall(SYS_exit, 0);
}

static void run_cases(void) {
  if (getenv("START_NS")) after_exec(atol(getenv("START_NS")));
  for (int index = 0; index < 2; index++) {
    Kind *kind = index ? &TIMERFD : &POSIX;
    RUN(kind->name, once, kind);
    RUN(kind->name, absolute, kind);
    RUN(kind->name, periodic, kind);
    RUN(kind->name, read_and_disarmed, kind);
    RUN(kind->name, refused, kind);
  }
  RUN(POSIX.name, overruns_in_handler);
  RUN(POSIX.name, overruns_in_signalfd);
  RUN(POSIX.name, sharing_a_signal);
  RUN(POSIX.name, silent_and_deleted);
  RUN(POSIX.name, in_a_thread);
  RUN(TIMERFD.name, across_dup_and_close);
  RUN("ITIMER_REAL", alarm_and_setitimer);
  RUN("ITIMER_REAL", alarm_rings);
  RUN("all timers", across_fork);
  RUN("all timers", across_exec);
  // Linux lends the tracer the descriptors of any other thread only since 6.9.
  long pidfd = syscall(SYS_pidfd_open, gettid(), O_EXCL);
  if (pidfd >= 0) RUN("all timers", without_first_thread);
}
