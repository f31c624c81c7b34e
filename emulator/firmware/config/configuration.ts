import { type AtCommand, CTRL_MODES } from '../../../protocol/at/commands.ts';
import { encodeDump, encodeIdList } from '../../../protocol/config/dump.ts';
import { DEFAULT_ID } from '../../../protocol/config/ids.ts';
import type { ConfigKey } from '../../../protocol/config/keys.ts';
import { STATE_MASKS } from '../../../protocol/navdata/state.ts';
import { printable } from '../../../scenarios/support/text.ts';
import type { Board } from '../board.ts';
import { ACK_TIMEOUT_MS, type ClientChecker } from '../client-checker.ts';
import { UNPAIRED } from '../pairing.ts';
import { rangeAdvice, reasonNotToWrite } from './advice.ts';
import { misreadingOf } from './misreading.ts';
import {
  ID_CATEGORIES,
  ID_PATTERN,
  type IdCategory,
  type Ids,
  idCategoryOf,
  idKey,
  MAX_STORES_PER_CATEGORY,
} from './store.ts';
import { hintForUnknownKey } from './unknown-key.ts';
import { checkConfigValue, NEXT_VIDEO_CHANNEL } from './value-rules.ts';
import { WriteChecker } from './write-checker.ts';

/** Handles the configuration protocol: writes with their ids and permissions, the ACK bit, the dump and the id list. */
export class Configuration {
  readonly writeChecker: WriteChecker;
  readonly #board: Board;
  readonly #clientChecker: ClientChecker;
  readonly #onWrite: (name: string, text: string) => void;
  #ids: Ids | undefined;
  /** This is defined while the ACK bit is set. */
  #ack: { sinceMs: number; writtenKey?: string; reported: boolean } | undefined;
  /**
   * The first key in the latest streak of writes whose ACK a `withholdAck` fault suppressed. It is cleared when a write
   * of that key is acknowledged.
   */
  #withheld: { key: string; streakContinues: boolean } | undefined;

  /** `onWrite` runs after each write that was not refused, even if the value is unchanged. */
  constructor(board: Board, clientChecker: ClientChecker, onWrite: (name: string, text: string) => void) {
    this.#board = board;
    this.#clientChecker = clientChecker;
    this.#onWrite = onWrite;
    this.writeChecker = new WriteChecker(board);
  }

  get stateBits(): number {
    return this.#ack ? STATE_MASKS.commandAck : 0;
  }

  get unacknowledgedKey(): string | undefined {
    return this.#withheld?.key;
  }

  /**
   * Handles AT*CONFIG_IDS. The ids apply only to the next write (developer guide, section 8.3.3). They are kept between
   * datagrams, because cvdrone sends the write in a separate one.
   */
  setIds(ids: Ids | undefined): void {
    this.#ids = ids;
  }

  write(command: AtCommand<'CONFIG'>): void {
    const { config, journal } = this.#board;
    const { key: givenName, value } = command;
    const ids = this.#ids;
    this.#ids = undefined;
    const name = givenName.toLowerCase();
    const shownName = printable(name);
    // Even a refused write is acknowledged (developer guide, section 8.3).
    this.#acknowledgeWrite(shownName);

    const key = config.key(name);
    if (!key) {
      journal.addFinding(
        'unknown-key',
        () =>
          `Firmware ${this.#board.profile.version} has no key ${shownName}.${hintForUnknownKey(name, config.names)}`,
        shownName,
      );
      return;
    }
    if (name !== givenName)
      journal.addFinding('loose-syntax', `The key ${printable(givenName)} has capitals.`, 'capitals');
    // The SDK sends its final ids while the drone has switched only some of them, so id writes cannot be checked.
    const category = idCategoryOf(name);
    if (category) this.#writeId(category, value);
    else if (!this.#acceptsIds(ids)) this.#reportWrongIds(name, command);
    else if (this.#mayWrite(key)) this.#writeValue(key, value);
  }

  /** LED, ANIM, ZAP and CAD are older ways to write a key. They need no ids, and leave the ACK bit alone. */
  writeDirectly(name: string, value: string): void {
    const key = this.#board.config.key(name);
    if (key) this.#writeValue(key, value);
  }

  handleCtrl(command: AtCommand<'CTRL'>): void {
    const { config, journal } = this.#board;
    const { mode } = command;
    switch (mode) {
      case CTRL_MODES.nothing:
        break;
      case CTRL_MODES.clearAck:
        this.#ack = undefined;
        break;
      case CTRL_MODES.sendDump:
        this.#reply(command, () => encodeDump(config.entries()));
        break;
      case CTRL_MODES.sendIdList: {
        const [session, profile, application] = ID_CATEGORIES.map((category) => config.list(category));
        this.#reply(command, () => encodeIdList({ session, profile, application }));
        break;
      }
      default:
        journal.addFinding('unknown-ctrl-mode', `CTRL mode ${mode} did nothing.`, String(mode));
    }
  }

  /**
   * Reports an ACK bit that has been left set. Call it only when a command arrives, because a client that has gone away
   * is not to blame for the bit.
   */
  checkAck(): void {
    const { clock, journal } = this.#board;
    if (!this.#ack || this.#ack.reported || clock.clientMs - this.#ack.sinceMs < ACK_TIMEOUT_MS) return;
    if (!this.#clientChecker.ignoresAck) return;
    this.#ack.reported = true;
    const { writtenKey } = this.#ack;
    if (writtenKey === undefined)
      journal.addFinding('ack-left-after-dump', 'The ACK bit was still set 2 s after CTRL 4 or 6.');
    else journal.addFinding('ack-not-cleared', `The ACK bit was still set 2 s after the write of ${writtenKey}.`);
  }

  /**
   * A drone sends no dump while the ACK bit is set (ARDrone2Windows/SDK, report 6). We assume the same of the id list.
   * The SDK, PS-Drone and Ruslan-B/AR.Drone all clear the bit first.
   */
  #reply({ mode, sequence }: AtCommand<'CTRL'>, encode: () => Uint8Array): void {
    if (!this.#ack) {
      this.#acknowledge();
      this.#board.sendReply(encode());
    } else if (this.#clientChecker.askedWithAckSet(sequence)) {
      const { writtenKey } = this.#ack;
      const since = writtenKey === undefined ? 'an earlier CTRL 4 or 6' : `the write of ${writtenKey}`;
      this.#board.journal.addFinding('dump-refused', `CTRL ${mode} came with the ACK bit still set from ${since}.`);
    }
  }

  #acknowledgeWrite(key: string): void {
    if (this.#board.impairments.withholdsAck) {
      if (!this.#withheld?.streakContinues) this.#withheld = { key, streakContinues: true };
      return;
    }
    if (this.#withheld?.key === key) this.#withheld = undefined;
    else if (this.#withheld) this.#withheld.streakContinues = false;
    this.#acknowledge(key);
  }

  #acknowledge(writtenKey?: string): void {
    // If both a dump and a write have set the bit, the finding names the write, even if the dump came first.
    if (this.#ack?.writtenKey === undefined)
      this.#ack = { sinceMs: this.#board.clock.clientMs, writtenKey, reported: false };
  }

  #acceptsIds(ids: Ids | undefined): boolean {
    const allAre = (idOf: (category: IdCategory) => string | undefined): boolean =>
      ID_CATEGORIES.every((category) => this.#board.config.activeId(category) === idOf(category));
    return allAre(() => DEFAULT_ID) || allAre((category) => ids?.[category]);
  }

  /** Reports a write refused for its ids, unless the client sent the right ids and a fault dropped them. */
  #reportWrongIds(name: string, write: AtCommand<'CONFIG'>): void {
    const { config, journal } = this.#board;
    const remembered = this.#clientChecker.idsBefore(write);
    if (!remembered || this.#acceptsIds(remembered.ids)) return;
    const { ids } = remembered;
    const list = (idOf: (category: IdCategory) => string): string => printable(ID_CATEGORIES.map(idOf).join(', '));
    const sent = ids ? `CONFIG_IDS named ${list((category) => ids[category])}` : 'no CONFIG_IDS came before it';
    const active = list((category) => config.activeId(category));
    journal.addFinding('wrong-config-ids', `Refused ${name}: ${sent}, and the active ids are ${active}.`, name);
  }

  #mayWrite({ name, access, category }: ConfigKey): boolean {
    const { config, journal } = this.#board;
    if (access === 'r') {
      journal.addFinding('read-only-key', `Refused ${name}, which is read-only.`, name);
      return false;
    }
    if (access === 'rw-custom' && category !== 'common' && config.activeId(category) === DEFAULT_ID) {
      journal.addFinding('needs-multiconfig', `Refused ${name}, since ${idKey(category)} is ${DEFAULT_ID}.`, name);
      return false;
    }
    return true;
  }

  #writeValue(key: ConfigKey, value: string): void {
    const { config, journal, profile } = this.#board;
    const { name } = key;
    const verdict = checkConfigValue(key, value, profile);
    if ('refusal' in verdict) {
      journal.addFinding('bad-value', `Refused ${name}: ${verdict.refusal}.`, name);
      return;
    }
    const cycles = name === 'video:video_channel' && Number(verdict.text) === NEXT_VIDEO_CHANNEL;
    const text = cycles ? String((config.number(name) + 1) % profile.videoChannelCount) : verdict.text;
    const misreading = misreadingOf(key, value, verdict.text);
    if (misreading) journal.addFinding('misread-value', misreading, name);
    this.#giveAdvice(key, text);
    const changes = text !== config.text(name);
    config.set(name, text);
    if (changes) this.#noteChange(name);
    this.#onWrite(name, text);
  }

  #giveAdvice(key: ConfigKey, text: string): void {
    const { config, journal, profile } = this.#board;
    const { name } = key;
    const advice = rangeAdvice(name, text, profile);
    if (advice)
      journal.addFinding('value-out-of-range', `${name} is now ${Number(text)}; the guide advises ${advice}.`, name);
    const caution = reasonNotToWrite(key, text, config);
    if (caution)
      journal.addFinding('unadvised-setting', `${name} is now ${text}; the guide says that ${caution}.`, name);
    if (name === 'network:owner_mac' && text !== UNPAIRED)
      journal.addFinding('paired', `The drone is now paired with ${text}.`);
  }

  #noteChange(name: string): void {
    this.#board.journal.report({ type: 'config', key: name, value: this.#board.config.text(name) });
    this.writeChecker.onChanged(name);
  }

  #writeId(category: IdCategory, value: string): void {
    const { config, journal } = this.#board;
    const name = idKey(category);
    const before = config.activeId(category);
    if (value === '-all') {
      for (const { id } of config.list(category)) config.delete(category, id);
    } else if (!ID_PATTERN.test(value.replace(/^-/, ''))) {
      journal.addFinding(
        'bad-value',
        `Refused ${name}: "${printable(value)}" is not 8 hexadecimal digits, -id or -all.`,
        name,
      );
    } else if (value.startsWith('-')) {
      config.delete(category, value.slice(1));
    } else if (!config.canSwitchTo(category, value)) {
      journal.addFinding('too-many-stores', `Refused ${name}: there are ${MAX_STORES_PER_CATEGORY} already.`, name);
    } else {
      config.switchTo(category, value);
    }
    if (config.activeId(category) !== before) this.#noteChange(name);
  }
}
