import type { UserboxRequest } from '../../protocol/config/action-keys.ts';
import type { Board } from './board.ts';
import { FileError } from './file-tree.ts';
import type { Status } from './navdata/status.ts';

/** Assumed. The SDK fetches pictures when the camera bit rises, so it must stay down for several packets. */
const CAMERA_BUSY_MS = 500;
const LOG_PERIOD_MS = 1000;
const MAX_LOG_LINES = 3600;

interface Box {
  date: string;
  /** Absent in a box that was opened only to hold pictures. */
  log?: { name: string; lines: string[] };
}

const openPath = ({ date }: Box): string => `/boxes/tmp_flight_${date}`;
const closedPath = ({ date }: Box): string => `/boxes/flight_${date}`;

/**
 * The flight recorder and its pictures, in the folders that the developer guide gives (section 8.12).
 * Its state changes before its files, whose writing may fail: FTP alters them, and navdata must replay without FTP.
 */
export class Userbox {
  readonly #board: Board;
  readonly #status: Status;
  #box: Box | undefined;
  #burst: { left: number; periodMs: number; dueMs: number; date: string } | undefined;
  #busyUntilMs = -Infinity;

  constructor(board: Board, status: Status) {
    this.#board = board;
    this.#status = status;
  }

  get cameraReady(): boolean {
    return this.#board.clock.nowMs >= this.#busyUntilMs;
  }

  obey(order: UserboxRequest): void {
    this.#storing(() => {
      if (order.verb === 'pictures') {
        // Names have one-second steps, so pictures cannot come faster.
        const periodMs = Math.max(order.delayS, 1) * 1000;
        this.#burst = { left: Math.max(order.count, 1), periodMs, dueMs: this.#board.clock.nowMs, date: order.date };
      } else if (order.verb === 'start') this.#start(order.date);
      else this.#end(order.verb);
    });
  }

  tick(): void {
    const { clock, quadrotor } = this.#board;
    const burst = this.#burst;
    if (burst && clock.nowMs >= burst.dueMs) {
      this.#storing(() => this.#takePicture(burst.date));
      burst.dueMs += burst.periodMs;
      burst.date = later(burst.date, burst.periodMs);
      if (--burst.left === 0) this.#burst = undefined;
    }
    if (this.#box && !this.#box.log && !this.#burst) this.#storing(() => this.#end('stop'));

    const lines = this.#box?.log?.lines;
    if (lines && this.#status.uptimeMs % LOG_PERIOD_MS === 0 && lines.length < MAX_LOG_LINES) {
      const { uptimeMs, controlState } = this.#status;
      lines.push(
        [uptimeMs, controlState >>> 16, quadrotor.estimate.altitudeM.toFixed(3), quadrotor.battery.percent].join(),
      );
    }
  }

  #start(date: string): void {
    // A client repeats an order until it sees the ACK.
    if (this.#box?.log && this.#box.date === date) return;
    if (this.#box) this.#storing(() => this.#end('stop'));
    // The format of the real file is not published, so ours is a plain table.
    const log = {
      name: `userbox_${Math.floor(this.#status.uptimeMs / 1000)}`,
      lines: ['uptime_ms,control_state,altitude_m,battery_percent'],
    };
    this.#saveLog(this.#open({ date, log }));
    this.#board.journal.report({ type: 'userbox', did: 'start', path: openPath({ date }) });
  }

  #open(box: Box): Box {
    this.#box = box;
    this.#board.media.makeDirectory(openPath(box));
    return box;
  }

  #saveLog(box: Box): void {
    if (!box.log) return;
    this.#board.media.write(`${openPath(box)}/${box.log.name}`, Buffer.from(`${box.log.lines.join('\n')}\n`));
  }

  #end(verb: 'stop' | 'cancel'): void {
    const { media, journal } = this.#board;
    const box = this.#box;
    this.#box = this.#burst = undefined;
    if (!box || !media.kind(openPath(box))) return;
    if (verb === 'stop') {
      this.#storing(() => this.#saveLog(box));
      // File by file, since a box with the same date may be there already.
      media.makeDirectory(closedPath(box));
      for (const { name } of media.list(openPath(box))) {
        if (media.kind(`${closedPath(box)}/${name}`)) media.remove(`${closedPath(box)}/${name}`);
        media.rename(`${openPath(box)}/${name}`, `${closedPath(box)}/${name}`);
      }
    }
    media.remove(openPath(box));
    journal.report({ type: 'userbox', did: verb, path: verb === 'stop' ? closedPath(box) : openPath(box) });
  }

  #takePicture(date: string): void {
    const { clock, media, journal } = this.#board;
    this.#busyUntilMs = clock.nowMs + CAMERA_BUSY_MS;
    const box = this.#box ?? this.#open({ date });
    const name = `picture_${date}.jpg`;
    journal.report({ type: 'userbox', did: 'picture', path: `${openPath(box)}/${name}` });
    // The picture comes later, when the box may have been closed or cancelled.
    this.#board.takePicture((jpeg) => {
      const folder = [openPath(box), closedPath(box)].find((path) => media.kind(path) === 'directory');
      if (folder) this.#storing(() => media.write(`${folder}/${name}`, jpeg));
    });
  }

  #storing(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      this.#board.journal.addFinding('storage-full', `The userbox could not be written: ${error.message}`);
    }
  }
}

function later(date: string, byMs: number): string {
  const [year, month, ...rest] = (/(....)(..)(..)_(..)(..)(..)/.exec(date) ?? []).slice(1).map(Number);
  const iso = new Date(Date.UTC(year, month - 1, ...rest) + byMs).toISOString();
  // From the end, since a year past 9999 is printed with a sign and six digits.
  return iso
    .replace(/[-:]|\..*/g, '')
    .replace('T', '_')
    .slice(-date.length);
}
