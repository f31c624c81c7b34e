// Every call that sleeps or waits, in every situation that can end or disturb it.
#include "cases.h"
#include <linux/aio_abi.h>
#include <linux/futex.h>
#include <mqueue.h>
#include <netinet/in.h>
#include <semaphore.h>
#include <sys/epoll.h>
#include <sys/sem.h>
#include <sys/socket.h>
#include <sys/un.h>

/** Older headers lack these. */
enum { EPOLL_PWAIT2 = 441, FUTEX_WAITV = 449, FUTEX2_WAIT = 455, LOCK_PI2 = 13, FUTEX2_32_BITS = 2 };

/** Makes a system call without libc, and checks that it leaves the registers of its arguments alone. */
static long call6(long number, const long *given) {
  long result = number, a = given[0], b = given[1], c = given[2];
  register long r10 __asm__("r10") = given[3], r8 __asm__("r8") = given[4], r9 __asm__("r9") = given[5];
  __asm__ volatile("syscall" : "+a"(result), "+D"(a), "+S"(b), "+d"(c), "+r"(r10), "+r"(r8), "+r"(r9) : : "rcx", "r11", "memory");
  long kept[] = {a, b, c, r10, r8, r9};
  CHECK(!memcmp(kept, given, sizeof kept));
  return result < 0 ? (errno = -result, -1) : result;
}
#define CALL(number, ...) call6(number, (long[6]){__VA_ARGS__})
#define AT(pointer) ((long)(pointer))

typedef struct timespec *Time;
static int ends[2], watcher, semaphore, listener;
static mqd_t queue;
static aio_context_t aio;
static uint32_t word;
static sigset_t mask;
static sem_t posix_semaphore;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
static struct sockaddr_storage address;
static socklen_t address_size = sizeof address;
static char bytes[65536];
static struct epoll_event event;

static long in_ms(Time time) { return to_ns(*time) / 1000000; }
static long from_error(int error) { return error ? (errno = error, -1) : 0; }

static void open_pair(void) {
  socketpair(AF_UNIX, SOCK_STREAM, 0, ends);
  watcher = epoll_create1(0);
  epoll_ctl(watcher, EPOLL_CTL_ADD, ends[0], &(struct epoll_event){EPOLLIN});
}
static void fill_pair(void) {
  open_pair();
  while (send(ends[0], bytes, sizeof bytes, MSG_DONTWAIT) > 0) {}
}
static void listen_on(int family) {
  listener = socket(family, SOCK_STREAM, 0);
  struct sockaddr_in loopback = {family, 0, {htonl(INADDR_LOOPBACK)}};
  // A Unix socket that is given only its family gets a name from the kernel.
  bind(listener, (void *)&loopback, family == AF_UNIX ? sizeof(sa_family_t) : sizeof loopback);
  listen(listener, 0);
  getsockname(listener, (void *)&address, &address_size);
}
static void dial(void) { connect(socket(address.ss_family, SOCK_STREAM, 0), (void *)&address, address_size); }
static void open_listener(void) { listen_on(AF_INET); }
static void fill_backlog(int family) {
  listen_on(family);
  dial();
  poll(&(struct pollfd){listener, POLLIN}, 1, -1);
  ends[0] = socket(family, SOCK_STREAM, 0);
}
static void fill_tcp(void) { fill_backlog(AF_INET); }
static void fill_unix(void) { fill_backlog(AF_UNIX); }
static void start_connecting(void) {
  fill_tcp();
  fcntl(ends[0], F_SETFL, O_NONBLOCK);
  connect(ends[0], (void *)&address, address_size);
  fcntl(ends[0], F_SETFL, 0);
}
static void remove_semaphore(void) { semctl(semaphore, 0, IPC_RMID); }
static void open_semaphore(void) {
  semaphore = semget(IPC_PRIVATE, 1, 0600);
  atexit(remove_semaphore);
}
static void open_queue(void) {
  char name[32];
  sprintf(name, "/waits-%d", getpid());
  queue = mq_open(name, O_CREAT | O_RDWR, 0600, &(struct mq_attr){.mq_maxmsg = 1, .mq_msgsize = 1});
  mq_unlink(name);
}
static void put_message(void) { mq_send(queue, "x", 1, 0); }
static void take_message(void) { mq_receive(queue, bytes, 1, NULL); }
static void fill_queue(void) { open_queue(), put_message(); }
static void open_aio(void) {
  open_pair();
  syscall(SYS_io_setup, 1, &aio);
  struct iocb request = {.aio_lio_opcode = IOCB_CMD_POLL, .aio_fildes = ends[0], .aio_buf = POLLIN};
  syscall(SYS_io_submit, aio, 1, &(struct iocb *){&request});
}
static void give_lock_away(void) { word = getppid(); }
static void block_signal(void) { block(SIGUSR2); }
static void lock(void) { pthread_mutex_lock(&mutex); }
static void open_posix_semaphore(void) { sem_init(&posix_semaphore, 0, 0); }

static void feed(void) { send(ends[1], "x", 1, 0); }
static void drain(void) { while (recv(ends[1], bytes, sizeof bytes, MSG_DONTWAIT) > 0) {} }
static void wake(void) { while (syscall(SYS_futex, &word, FUTEX_WAKE, 1) == 0) sleep_ticks(1); }
static void send_signal(void) { kill(getpid(), SIGUSR2); }
static void raise_semaphore(void) { semop(semaphore, &(struct sembuf){0, 1}, 1); }
static void post(void) { sem_post(&posix_semaphore); }
static void notify(void) { lock(), pthread_cond_signal(&condition), pthread_mutex_unlock(&mutex); }
static void take_connection(void) { accept(listener, NULL, NULL); }

static long do_nanosleep(Time time) { return CALL(SYS_nanosleep, AT(time), AT(time)); }
static long do_clock_nanosleep(Time time) { return CALL(SYS_clock_nanosleep, CLOCK_REALTIME, 0, AT(time), AT(time)); }
#define SLEEP_UNTIL(name, clock) \
  static long name(Time time) { return CALL(SYS_clock_nanosleep, clock, TIMER_ABSTIME, AT(time)); }
SLEEP_UNTIL(until_monotonic, CLOCK_MONOTONIC)
SLEEP_UNTIL(until_realtime, CLOCK_REALTIME)
SLEEP_UNTIL(until_boottime, CLOCK_BOOTTIME)
SLEEP_UNTIL(until_tai, CLOCK_TAI)

static long poll_with(long number, long timeout) {
  struct pollfd entry = {ends[0], POLLIN, POLLPRI};
  long result = CALL(number, AT(&entry), 1, timeout, AT(&mask), 8);
  say(" revents=%d", entry.revents);
  return result;
}
static long select_with(long number, void *timeout) {
  fd_set set = {0};
  FD_SET(ends[0], &set);
  long mask_and_size[] = {AT(&mask), 8};
  long result = CALL(number, ends[0] + 1, AT(&set), 0, 0, AT(timeout), AT(mask_and_size));
  say(" set=%d", FD_ISSET(ends[0], &set));
  return result;
}
static long do_poll(Time time) { return poll_with(SYS_poll, in_ms(time)); }
static long do_ppoll(Time time) { return poll_with(SYS_ppoll, AT(time)); }
static long do_pselect(Time time) { return select_with(SYS_pselect6, time); }
static long do_select(Time time) {
  // Only select lets the microseconds exceed a second.
  struct timeval timeout = {0, to_ns(*time) / 1000};
  long result = select_with(SYS_select, &timeout);
  *time = from_ns(timeval_ns(timeout));
  return result;
}
static long do_epoll_wait(Time time) { return CALL(SYS_epoll_wait, watcher, AT(&event), 1, in_ms(time)); }
static long do_epoll_pwait(Time time) { return CALL(SYS_epoll_pwait, watcher, AT(&event), 1, in_ms(time), AT(&mask), 8); }
static long do_epoll_pwait2(Time time) { return CALL(EPOLL_PWAIT2, watcher, AT(&event), 1, AT(time), AT(&mask), 8); }
static long futex(int operation, Time time) { return CALL(SYS_futex, AT(&word), operation, 0, AT(time), 0, -1); }
static long do_futex(Time time) { return futex(FUTEX_WAIT, time); }
static long do_bitset(Time time) { return futex(FUTEX_WAIT_BITSET, time); }
static long do_bitset_realtime(Time time) { return futex(FUTEX_WAIT_BITSET | FUTEX_CLOCK_REALTIME, time); }
static long do_lock_pi(Time time) { return futex(FUTEX_LOCK_PI, time); }
static long do_lock_pi2(Time time) { return futex(LOCK_PI2, time); }
static long do_requeue_pi(Time time) {
  return CALL(SYS_futex, AT(&word), FUTEX_WAIT_REQUEUE_PI, 0, AT(time), AT(&(uint32_t){0}));
}
static long do_futex_waitv(Time time) {
  long waiter[] = {0, AT(&word), FUTEX2_32_BITS};
  return CALL(FUTEX_WAITV, AT(waiter), 1, 0, AT(time), CLOCK_MONOTONIC);
}
static long do_futex_wait(Time time) {
  return CALL(FUTEX2_WAIT, AT(&word), 0, UINT32_MAX, FUTEX2_32_BITS, AT(time), CLOCK_REALTIME);
}
static long do_sigtimedwait(Time time) { return CALL(SYS_rt_sigtimedwait, AT(&(long){1L << (SIGUSR2 - 1)}), 0, AT(time), 8); }
static long do_semtimedop(Time time) {
  struct sembuf lower = {0, -1};
  return CALL(SYS_semtimedop, semaphore, AT(&lower), 1, AT(time));
}
static long do_mq_send(Time time) { return CALL(SYS_mq_timedsend, queue, AT("x"), 1, 0, AT(time)); }
static long do_mq_receive(Time time) { return CALL(SYS_mq_timedreceive, queue, AT(bytes), 1, 0, AT(time)); }
static long do_getevents(Time time) { return CALL(SYS_io_getevents, aio, 1, 1, AT(bytes), AT(time)); }
static long do_pgetevents(Time time) { return CALL(SYS_io_pgetevents, aio, 1, 1, AT(bytes), AT(time)); }
static long do_cond(Time time) { return from_error(pthread_cond_timedwait(&condition, &mutex, time)); }
static long do_mutex(Time time) { return from_error(pthread_mutex_clocklock(&mutex, CLOCK_MONOTONIC, time)); }
static long do_sem(Time time) { return sem_timedwait(&posix_semaphore, time); }

static int limited(int socket, int option, Time time) {
  struct timeval timeout = to_timeval(*time);
  setsockopt(socket, SOL_SOCKET, option, &timeout, sizeof timeout);
  return socket;
}
static struct iovec one_byte = {bytes, 1};
static struct mmsghdr message = {{.msg_iov = &one_byte, .msg_iovlen = 1}};
static long do_read(Time time) { return CALL(SYS_read, limited(ends[0], SO_RCVTIMEO, time), AT(bytes), 1); }
static long do_recv(Time time) { return CALL(SYS_recvfrom, limited(ends[0], SO_RCVTIMEO, time), AT(bytes), 1); }
static long do_recvmsg(Time time) { return CALL(SYS_recvmsg, limited(ends[0], SO_RCVTIMEO, time), AT(&message)); }
static long do_recvmmsg(Time time) { return CALL(SYS_recvmmsg, limited(ends[0], SO_RCVTIMEO, time), AT(&message), 1); }
static long do_send(Time time) { return CALL(SYS_sendto, limited(ends[0], SO_SNDTIMEO, time), AT(bytes), 1); }
static long do_writev(Time time) { return CALL(SYS_writev, limited(ends[0], SO_SNDTIMEO, time), AT(&one_byte), 1); }
static long do_accept(Time time) { return CALL(SYS_accept, limited(listener, SO_RCVTIMEO, time)) < 0 ? -1 : 0; }
static long do_connect(Time time) { return CALL(SYS_connect, limited(ends[0], SO_SNDTIMEO, time), AT(&address), address_size); }

enum {
  /** The kernel does not get the `timespec` itself. */
  CONVERTED = 1,
  WRITES_BACK = 2,
  /** It writes back only when a signal ends it. */
  SLEEP = 4,
  MASKED = 8,
  FAILS_AFTER_STOP = 16,
  /** It goes on after a handler with SA_RESTART, or after any handler. */
  RESTARTS = 32,
  ALWAYS_RESTARTS = 64,
  /** Its time-out counts coarse jiffies on the real clock, and 0 means none. */
  SOCKET_OPTION = 128,
  SOCKET = SOCKET_OPTION | CONVERTED | FAILS_AFTER_STOP,
  RELATIVE = -1,
};

typedef const struct {
  const char *name;
  long (*call)(Time);
  clockid_t clock;
  int traits;
  void (*prepare)(void), (*complete)(void);
} Wait;

static Wait WAITS[] = {
    {"nanosleep", do_nanosleep, RELATIVE, SLEEP},
    {"clock_nanosleep", do_clock_nanosleep, RELATIVE, SLEEP},
    {"clock_nanosleep MONOTONIC", until_monotonic, CLOCK_MONOTONIC},
    {"clock_nanosleep REALTIME", until_realtime, CLOCK_REALTIME},
    {"clock_nanosleep BOOTTIME", until_boottime, CLOCK_BOOTTIME},
    {"clock_nanosleep TAI", until_tai, CLOCK_TAI},
    {"poll", do_poll, RELATIVE, CONVERTED, open_pair, feed},
    {"ppoll", do_ppoll, RELATIVE, WRITES_BACK | MASKED, open_pair, feed},
    {"select", do_select, RELATIVE, WRITES_BACK | CONVERTED, open_pair, feed},
    {"pselect6", do_pselect, RELATIVE, WRITES_BACK | MASKED, open_pair, feed},
    {"epoll_wait", do_epoll_wait, RELATIVE, CONVERTED | FAILS_AFTER_STOP, open_pair, feed},
    {"epoll_pwait", do_epoll_pwait, RELATIVE, CONVERTED | MASKED | FAILS_AFTER_STOP, open_pair, feed},
    {"epoll_pwait2", do_epoll_pwait2, RELATIVE, MASKED | FAILS_AFTER_STOP, open_pair, feed},
    {"FUTEX_WAIT", do_futex, RELATIVE, 0, NULL, wake},
    {"FUTEX_WAIT_BITSET", do_bitset, CLOCK_MONOTONIC, 0, NULL, wake},
    {"FUTEX_WAIT_BITSET REALTIME", do_bitset_realtime, CLOCK_REALTIME, 0, NULL, wake},
    {"FUTEX_LOCK_PI", do_lock_pi, CLOCK_REALTIME, ALWAYS_RESTARTS, give_lock_away},
    {"FUTEX_LOCK_PI2", do_lock_pi2, CLOCK_MONOTONIC, ALWAYS_RESTARTS, give_lock_away},
    {"FUTEX_WAIT_REQUEUE_PI", do_requeue_pi, CLOCK_MONOTONIC, ALWAYS_RESTARTS},
    {"futex_waitv", do_futex_waitv, CLOCK_MONOTONIC, RESTARTS, NULL, wake},
    {"futex_wait", do_futex_wait, CLOCK_REALTIME, RESTARTS, NULL, wake},
    {"sigtimedwait", do_sigtimedwait, RELATIVE, FAILS_AFTER_STOP, block_signal, send_signal},
    {"semtimedop", do_semtimedop, RELATIVE, FAILS_AFTER_STOP, open_semaphore, raise_semaphore},
    {"mq_timedsend", do_mq_send, CLOCK_REALTIME, RESTARTS, fill_queue, take_message},
    {"mq_timedreceive", do_mq_receive, CLOCK_REALTIME, RESTARTS, open_queue, put_message},
    {"io_getevents", do_getevents, RELATIVE, FAILS_AFTER_STOP, open_aio, feed},
    {"pthread_cond_timedwait", do_cond, CLOCK_REALTIME, CONVERTED | ALWAYS_RESTARTS, lock, notify},
    {"pthread_mutex_clocklock", do_mutex, CLOCK_MONOTONIC, CONVERTED | ALWAYS_RESTARTS, lock},
    {"sem_timedwait", do_sem, CLOCK_REALTIME, CONVERTED, open_posix_semaphore, post},
    {"read", do_read, RELATIVE, SOCKET, open_pair, feed},
    {"recv", do_recv, RELATIVE, SOCKET, open_pair, feed},
    {"recvmsg", do_recvmsg, RELATIVE, SOCKET, open_pair, feed},
    {"recvmmsg", do_recvmmsg, RELATIVE, SOCKET, open_pair, feed},
    {"send", do_send, RELATIVE, SOCKET, fill_pair, drain},
    {"writev", do_writev, RELATIVE, SOCKET, fill_pair, drain},
    {"accept", do_accept, RELATIVE, SOCKET, open_listener, dial},
    {"connect TCP", do_connect, RELATIVE, SOCKET, fill_tcp},
    {"connect TCP again", do_connect, RELATIVE, SOCKET, start_connecting},
    {"connect Unix", do_connect, RELATIVE, SOCKET, fill_unix, take_connection},
};

/** In ticks: how often a wait is disturbed, and a time-out that ends between two disturbances. */
enum { PERIOD = 4, SHORT = 10 };
static long start_ns;

/** Waits for at most `timeout` ticks, which on the virtual clock has to take `exact` ticks. Gives what the call left behind. */
static long wait_for(Wait *wait, long timeout, long exact) {
  struct timespec time = from_ns(timeout * tick_ns + (wait->clock == RELATIVE ? 0 : now_on(wait->clock)));
  long result = wait->call(&time);
  say_result(result);
  if (result == -1 && errno == ENOSYS) end_case();
  check_elapsed(start_ns, wait->traits & SOCKET_OPTION || exact < timeout ? 0 : timeout, exact);
  return to_ns(time);
}

static void wait_checking_left(Wait *wait, long timeout, long exact, int traits_that_write) {
  long left_ns = wait_for(wait, timeout, exact);
  if (wait->traits & traits_that_write) check_left(left_ns, start_ns, timeout);
}

/** Another process sends the signals in turn for as long as this one lives, so that one of them is sure to find it waiting. */
static void disturb(int first, int second) {
  pid_t target = getpid();
  if (fork()) return;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (int sent = 0; getppid() == target; sent++) {
    sleep_ticks(PERIOD);
    kill(target, sent % 2 ? second : first);
  }
  _exit(0);
}

static void times_out(Wait *wait) { wait_checking_left(wait, SHORT, SHORT, WRITES_BACK); }
static void zero(Wait *wait) { wait_for(wait, 0, 0); }

static void *complete_later(void *wait) {
  sleep_ticks(PERIOD);
  ((Wait *)wait)->complete();
  return NULL;
}
static void completes(Wait *wait) {
  pthread_create(&(pthread_t){0}, NULL, complete_later, (void *)wait);
  wait_checking_left(wait, DISTANT, PERIOD, WRITES_BACK);
}

static void invalid(Wait *wait) {
  say_result(wait->call(&(struct timespec){0, NS_PER_S}));
  say_result(wait->call(&(struct timespec){1, -1}));
  say_result(wait->call(&(struct timespec){-1, 0}));
}
static void bad_pointer(Wait *wait) {
  say_result(wait->call((Time)8));
  say_result(wait->call(forbidden));
}
static void read_only_timeout(Wait *wait) {
  Time time = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  *time = ticks(1);
  mprotect(time, 4096, PROT_READ);
  say_result(wait->call(time));
  CHECK(to_ns(*time) == tick_ns);
}

static void with_handler(Wait *wait, int flags, int restarts) {
  handle(SIGUSR1, flags);
  disturb(SIGUSR1, SIGUSR1);
  if (wait->traits & restarts) wait_for(wait, SHORT, SHORT);
  else wait_checking_left(wait, DISTANT, PERIOD, WRITES_BACK | SLEEP);
}
static void handled(Wait *wait) { with_handler(wait, 0, ALWAYS_RESTARTS); }
static void handled_with_restart(Wait *wait) { with_handler(wait, SA_RESTART, ALWAYS_RESTARTS | RESTARTS); }

static void longest_timeout(Wait *wait) {
  handle(SIGUSR1, 0);
  disturb(SIGUSR1, SIGUSR1);
  struct timespec time = {LONG_MAX, 0};
  say_result(wait->call(&time));
  CHECK(time.tv_sec > INT_MAX);
}

static void ignored(Wait *wait) {
  signal(SIGUSR1, SIG_IGN);
  disturb(SIGCHLD, SIGUSR1);
  times_out(wait);
}

static void stopped(Wait *wait) {
  disturb(SIGSTOP, SIGCONT);
  if (wait->traits & FAILS_AFTER_STOP) wait_for(wait, DISTANT, 2 * PERIOD);
  // A call that starts again with the time that it wrote back does not count the two stops.
  else wait_for(wait, SHORT, wait->traits & WRITES_BACK ? SHORT + 2 * PERIOD : SHORT);
}

static int is_blocked(int signal) {
  sigset_t current;
  sigprocmask(SIG_BLOCK, NULL, &current);
  return sigismember(&current, signal);
}
static void mask_blocks(Wait *wait) {
  handle(SIGUSR1, 0);
  sigaddset(&mask, SIGUSR1);
  disturb(SIGUSR1, SIGCHLD);
  times_out(wait);
  CHECK(!is_blocked(SIGUSR1));
  CHECK(!is_exact || signals_handled == 1);
}
static void mask_unblocks(Wait *wait) {
  block(SIGUSR1);
  handled(wait);
  CHECK(is_blocked(SIGUSR1) && signals_handled > 0);
}

static void endless_epoll(int first, int second) {
  static Wait fed = {.complete = feed};
  open_pair();
  disturb(first, second);
  if (first != SIGSTOP) pthread_create(&(pthread_t){0}, NULL, complete_later, (void *)&fed);
  say_result(CALL(SYS_epoll_wait, watcher, AT(&event), 1, -1));
}

static void pgetevents(void) {
  open_aio();
  start_ns = now();
  times_out(&(Wait){"", do_pgetevents, RELATIVE});
}

static Wait *prepared(Wait *wait) {
  if (wait->prepare) wait->prepare();
  start_ns = now();
  return wait;
}

static void run_cases(void) {
  RUN("endless epoll_wait with SIGCHLD", endless_epoll, SIGCHLD, SIGCHLD);
  RUN("endless epoll_wait with SIGSTOP", endless_epoll, SIGSTOP, SIGCONT);
  RUN("io_pgetevents", pgetevents);
  for (Wait *wait = WAITS; wait < WAITS + COUNT(WAITS); wait++) {
    int traits = wait->traits;
#define RUN_IF(applies, situation) if (applies) RUN(wait->name, situation, prepared(wait))
    RUN_IF(1, times_out);
    RUN_IF(wait->complete, completes);
    RUN_IF(!(traits & SOCKET_OPTION), zero);
    // io_getevents does not check its time-out.
    RUN_IF(!(traits & CONVERTED) && wait->call != do_getevents, invalid);
    RUN_IF(!(traits & CONVERTED), bad_pointer);
    RUN_IF(!(traits & CONVERTED) && traits & WRITES_BACK, read_only_timeout);
    RUN_IF(!(traits & (CONVERTED | ALWAYS_RESTARTS)), longest_timeout);
    RUN_IF(1, handled);
    RUN_IF(1, handled_with_restart);
    RUN_IF(1, ignored);
    RUN_IF(1, stopped);
    RUN_IF(traits & MASKED, mask_blocks);
    RUN_IF(traits & MASKED, mask_unblocks);
  }
}
