// All that the virtual clock knows about the processor: system call numbers, registers, and a little machine code.

export const NODE_ARCH = 'x64';
/** How a seccomp filter names this architecture. */
export const AUDIT_ARCH = 0xc000003e;

// biome-ignore format: A table is easier to scan than one call a line.
export const SYSCALLS = {
  read: 0, write: 1, close: 3, poll: 7, mmap: 9, rt_sigaction: 13, ioctl: 16, pread64: 17, pwrite64: 18, readv: 19,
  writev: 20, select: 23, sched_yield: 24, shmget: 29, shmat: 30, shmctl: 31, pause: 34, nanosleep: 35, getitimer: 36,
  alarm: 37, setitimer: 38, connect: 42, accept: 43, sendto: 44, recvfrom: 45, sendmsg: 46, recvmsg: 47, listen: 50,
  setsockopt: 54, getsockopt: 55, exit: 60, wait4: 61, kill: 62, semop: 65, shmdt: 67, fcntl: 72, gettimeofday: 96,
  sysinfo: 99, times: 100, ptrace: 101, rt_sigtimedwait: 128, rt_sigqueueinfo: 129, personality: 135,
  sched_setscheduler: 144, prctl: 157, time: 201, futex: 202, sched_setaffinity: 203, sched_getaffinity: 204,
  io_getevents: 208, restart_syscall: 219, semtimedop: 220, timer_create: 222, timer_settime: 223, timer_gettime: 224,
  timer_getoverrun: 225, timer_delete: 226, clock_gettime: 228, clock_nanosleep: 230, epoll_wait: 232, epoll_ctl: 233,
  mq_timedsend: 242, mq_timedreceive: 243, pselect6: 270, ppoll: 271, epoll_pwait: 281, timerfd_settime: 286,
  timerfd_gettime: 287, accept4: 288, rt_tgsigqueueinfo: 297, recvmmsg: 299, sendmmsg: 307, getcpu: 309,
  process_vm_readv: 310, process_vm_writev: 311, getrandom: 318, io_pgetevents: 333, io_uring_setup: 425,
  pidfd_open: 434, pidfd_getfd: 438, epoll_pwait2: 441, futex_waitv: 449, futex_wait: 455,
} as const;

export type SyscallName = keyof typeof SYSCALLS;

/** Byte offsets in `struct user_regs_struct`. */
export const REGISTERS = {
  sizeBytes: 216,
  arguments: [112, 104, 96, 56, 72, 64],
  result: 80,
  syscall: 120,
  instruction: 128,
  stack: 152,
  /** r12, from which the start-up code takes the program's own entry point. */
  programEntry: 24,
} as const;

export const SYSCALL_INSTRUCTION_BYTES = 2;

/** Goes by the code segment, since a 32-bit program has other call numbers and another vDSO. */
export const isNativeProgram = (registers: Buffer): boolean => registers.readUInt16LE(136) === 0x33;

/** Every process maps the shared clock here. It is below any program, and where the sanitizers allow memory. */
const PAGE_ADDRESS = 0x100000;

/** What the machine code has to know of the shared clock. Offsets are in bytes, from the start of the page. */
export interface SharedClockLayout {
  sharedMemoryId: number;
  freeReadsOffset: number;
  monotonic: ClockSlot;
  realtime: ClockSlot;
}

interface ClockSlot {
  offset: number;
  /** Each read adds this much. */
  stepNs: number;
  clockIds: readonly number[];
}

/** Bytes in hexadecimal, a 32-bit number, a label, or the 32-bit distance to a label. */
type Code = string | number | { label: string } | { to: string };

/**
 * Code that replaces the vDSO's clock functions, under their names there. Each takes the time from the shared page and
 * adds a step to it. When the free reads are used up, it makes the real system call instead, which stops at the tracer.
 * `start` runs before the program does. It maps the page, or failing that a private one that has no free reads.
 */
export function vdsoCode(layout: SharedClockLayout): { bytes: Buffer; labels: Map<string, number> } {
  const { monotonic, realtime } = layout;
  const maskOf = ({ clockIds }: ClockSlot): number => clockIds.reduce((mask, id) => mask | (1 << id), 0);
  // biome-ignore format: One instruction a line.
  const read = ({ offset, stepNs }: ClockSlot, otherwise: SyscallName): Code[] => [
    'f0 48 ff 0c 25', PAGE_ADDRESS + layout.freeReadsOffset, // lock dec qword [freeReads]
    '0f 88', { to: otherwise },                              // js
    'b8', stepNs,                                            // mov eax, stepNs
    'f0 48 0f c1 04 25', PAGE_ADDRESS + offset,              // lock xadd [slot], rax
    '31 d2 b9', 1e9, '48 f7 f1',                             // rax, rdx = seconds, nanoseconds
  ];
  const syscall = (name: SyscallName): Code[] => [{ label: name }, 'b8', SYSCALLS[name], '0f 05 c3'];
  // biome-ignore format: One instruction a line.
  return assemble([
    { label: '__vdso_clock_gettime' },
    '83 ff 1f 0f 87', { to: 'clock_gettime' },                           // cmp edi, 31; ja
    'b8', maskOf(realtime), '0f a3 f8 0f 82', { to: 'realtime' },        // bt mask, edi; jc
    'b8', maskOf(monotonic), '0f a3 f8 0f 83', { to: 'clock_gettime' },  // bt mask, edi; jnc
    ...read(monotonic, 'clock_gettime'),
    'e9', { to: 'store' },                                               // jmp
    { label: 'realtime' },
    ...read(realtime, 'clock_gettime'),
    { label: 'store' },
    '48 89 06 48 89 56 08 31 c0 c3',                                     // [rsi] = rax, rdx; return 0
    ...syscall('clock_gettime'),

    { label: '__vdso_gettimeofday' },
    '48 85 ff 0f 84', { to: 'gettimeofday' },                            // test rdi, rdi; jz
    '48 85 f6 0f 85', { to: 'gettimeofday' },                            // test rsi, rsi; jnz
    ...read(realtime, 'gettimeofday'),
    '48 89 07 48 89 d0',                                                 // [rdi] = rax; mov rax, rdx
    '31 d2 b9', 1000, '48 f7 f1',                                        // rax /= 1000
    '48 89 47 08 31 c0 c3',                                              // [rdi + 8] = rax; return 0
    ...syscall('gettimeofday'),

    { label: '__vdso_time' },
    ...read(realtime, 'time'),
    '48 85 ff 74 03 48 89 07 c3',                                        // if (rdi) [rdi] = rax; return rax
    ...syscall('time'),

    { label: '__vdso_getrandom' },
    '48 c7 c0 da ff ff ff c3',                                           // return -ENOSYS, so that libc makes the call

    { label: 'start' },
    'b8', SYSCALLS.shmat, 'bf', layout.sharedMemoryId, 'be', PAGE_ADDRESS, '31 d2 0f 05',
    '48 85 c0 0f 89', { to: 'mapped' },                                  // test rax, rax; jns
    'b8', SYSCALLS.mmap, 'bf', PAGE_ADDRESS, 'be', 4096, 'ba', 3,        // readable and writable
    '41 ba', 0x100022, '49 c7 c0', -1, '45 31 c9 0f 05',                 // private, anonymous, at this very address
    { label: 'mapped' },
    '31 d2 41 ff e4',                                                    // xor edx, edx; jmp r12
  ]);
}

/** An instruction that jumps this far from its own start. */
export function jumpCode(distanceBytes: number): Buffer {
  return assemble(['e9', distanceBytes - 5]).bytes;
}

function assemble(code: Code[]): { bytes: Buffer; labels: Map<string, number> } {
  const labels = new Map<string, number>();
  const int32 = (value: number): number[] => [0, 8, 16, 24].map((shift) => (value >> shift) & 255);
  let bytes: number[] = [];
  // The first pass only finds the labels.
  for (let pass = 0; pass < 2; pass++) {
    bytes = [];
    for (const item of code) {
      if (typeof item === 'string') bytes.push(...item.split(' ').map((hex) => Number.parseInt(hex, 16)));
      else if (typeof item === 'number') bytes.push(...int32(item));
      else if ('label' in item) labels.set(item.label, bytes.length);
      else bytes.push(...int32((labels.get(item.to) ?? 0) - bytes.length - 4));
    }
  }
  return { bytes: Buffer.from(bytes), labels };
}
