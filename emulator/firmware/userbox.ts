import type { UserboxRequest } from '../../protocol/config/action-keys.ts';
import type { Board } from './board.ts';
import { FileError } from './file-tree.ts';
import type { FirmwareStatus } from './navdata/status.ts';

/**
 * How long the camera-ready bit stays clear after a picture. The value is assumed. The SDK fetches pictures when the
 * bit rises, so it must stay clear for several packets.
 */
const CAMERA_BUSY_MS = 500;
const LOG_PERIOD_MS = 1000;
const MAX_LOG_LINES = 3600;

interface Box {
  date: string;
  /** A box that was opened only to hold pictures has no log. */
  log?: { name: string; lines: string[] };
}

const openPath = ({ date }: Box): string => `/boxes/tmp_flight_${date}`;
const closedPath = ({ date }: Box): string => `/boxes/flight_${date}`;

/**
 * The flight recorder, which Parrot calls the userbox. It stores logs and pictures in the folders that the developer
 * guide gives (section 8.12). One such folder is a "box".
 *
 * Each operation updates the state before it writes files, because a write can fail after a client has changed the
 * files over FTP. Navdata must not depend on that, since a replay has no FTP.
 */
export class Userbox {
  readonly #board: Board;
  readonly #status: FirmwareStatus;
  #box: Box | undefined;
  #burst: { left: number; periodMs: number; dueMs: number; date: string } | undefined;
  #busyUntilMs = -Infinity;

  constructor(board: Board, status: FirmwareStatus) {
    this.#board = board;
    this.#status = status;
  }

  get cameraReady(): boolean {
    return this.#board.clock.nowMs >= this.#busyUntilMs;
  }

  /** Whether the client has started the userbox, and has not stopped it. */
  get started(): boolean {
    return this.#box?.log !== undefined;
  }

  execute(request: UserboxRequest): void {
    this.#reportingFileErrors(() => {
      if (request.verb === 'pictures') {
        // File names hold the time in whole seconds, so pictures must be at least a second apart.
        const periodMs = Math.max(request.delayS, 1) * 1000;
        this.#burst = {
          left: Math.max(request.count, 1),
          periodMs,
          dueMs: this.#board.clock.nowMs,
          date: request.date,
        };
      } else if (request.verb === 'start') this.#start(request.date);
      else this.#end(request.verb);
    });
  }

  tick(): void {
    const { clock, quadrotor } = this.#board;
    const burst = this.#burst;
    if (burst && clock.nowMs >= burst.dueMs) {
      this.#reportingFileErrors(() => this.#takePicture(burst.date));
      burst.dueMs += burst.periodMs;
      burst.date = addToDate(burst.date, burst.periodMs);
      if (--burst.left === 0) this.#burst = undefined;
    }
    if (this.#box && !this.#box.log && !this.#burst) this.#reportingFileErrors(() => this.#end('stop'));

    const lines = this.#box?.log?.lines;
    if (lines && this.#status.uptimeMs % LOG_PERIOD_MS === 0 && lines.length < MAX_LOG_LINES) {
      const { uptimeMs, controlState } = this.#status;
      lines.push(
        [uptimeMs, controlState >>> 16, quadrotor.estimate.altitudeM.toFixed(3), quadrotor.battery.percent].join(),
      );
    }
  }

  #start(date: string): void {
    // Ignore a repeat, since a client resends the request until it sees the ACK.
    if (this.#box?.log && this.#box.date === date) return;
    if (this.#box) this.#reportingFileErrors(() => this.#end('stop'));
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
      this.#reportingFileErrors(() => this.#saveLog(box));
      // Move the files one by one, since a box with the same date may exist already.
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
    // The picture is rendered later, by which time the box may have been closed or cancelled.
    this.#board.takePicture((jpeg) => {
      const folder = [openPath(box), closedPath(box)].find((path) => media.kind(path) === 'directory');
      if (folder) this.#reportingFileErrors(() => media.write(`${folder}/${name}`, jpeg));
    });
  }

  #reportingFileErrors(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      this.#board.journal.addFinding('storage-full', `The userbox could not be written: ${error.message}`);
    }
  }
}

function addToDate(date: string, byMs: number): string {
  const [year, month, ...rest] = (/(....)(..)(..)_(..)(..)(..)/.exec(date) ?? []).slice(1).map(Number);
  const iso = new Date(Date.UTC(year, month - 1, ...rest) + byMs).toISOString();
  // Slice from the end, since a year past 9999 is printed with a sign and six digits.
  return iso
    .replace(/[-:]|\..*/g, '')
    .replace('T', '_')
    .slice(-date.length);
}
