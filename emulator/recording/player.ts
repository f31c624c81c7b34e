import { crc32 } from 'node:zlib';
import { STEP_MS } from '../../physics/maths.ts';
import { PORTS } from '../../protocol/ports.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Drone } from '../core/drone.ts';
import type { Simulation } from '../core/simulation.ts';
import type { Peer } from '../firmware/board.ts';
import { CLIENT_ADDRESS, privateHosts } from '../network/addresses.ts';
import { NavdataComparison } from './comparison.ts';
import { csvHeader, csvRow } from './csv.ts';
import type { Entry } from './entries.ts';
import type { ExportFile } from './export-file.ts';
import { pcapHeader, pcapRecord } from './pcap.ts';

export interface Exports {
  csv: ExportFile | undefined;
  csvPeriodMs: number;
  pcap: ExportFile | undefined;
}

/** Applies a recording's entries to a simulation, compares its navdata with the recorded, and writes the exports. */
export class Player {
  readonly comparison = new NavdataComparison();
  readonly #simulation: Simulation;
  readonly #exports: Exports;
  readonly #addresses: string[];

  constructor(simulation: Simulation, exports: Exports) {
    this.#simulation = simulation;
    this.#exports = exports;
    this.#addresses = privateHosts(simulation.drones.length);
    exports.csv?.write(csvHeader());
    exports.pcap?.write(pcapHeader());
    this.#writeCsvRows();
    simulation.tapOutputs((drone, port, data, to) => {
      if (port !== PORTS.navdata) return;
      this.comparison.addReplayed({ drone, crc: crc32(data) });
      exports.pcap?.write(pcapRecord(simulation.timeMs, this.#dronePeer(drone, port), clientPeer(to), data));
    });
  }

  advanceTo(timeMs: number): void {
    while (this.#simulation.timeMs < timeMs) {
      this.comparison.endTick(this.#simulation.timeMs);
      this.#simulation.advance(STEP_MS);
      this.#writeCsvRows();
      this.#flushFullExports();
    }
    this.#flushFullExports();
  }

  /** Throws a `UsageError` if the entry is not valid for this simulation. */
  play(entry: Entry): void {
    switch (entry.kind) {
      case 'navdata':
        this.comparison.addRecorded({ drone: this.#drone(entry).number, crc: entry.crc });
        break;
      case 'datagram':
        this.#receive(this.#drone(entry), entry);
        break;
      case 'action':
        this.#drone(entry).apply(entry.action);
        break;
      case 'clientRate':
        this.#simulation.setClientRate(entry.rate);
        break;
      case 'reset':
        this.#simulation.reset();
        break;
      default:
        entry.kind satisfies 'time' | 'end';
    }
  }

  #receive(drone: Drone, { port, text, from }: Entry & { kind: 'datagram' }): void {
    const to = this.#dronePeer(drone.number, port);
    this.#exports.pcap?.write(pcapRecord(this.#simulation.timeMs, clientPeer(from), to, Buffer.from(text, 'latin1')));
    drone.receive(port, text, from);
  }

  #drone({ drone }: { drone: number }): Drone {
    if (drone > this.#simulation.drones.length) throw new UsageError(`There is no drone ${drone}.`);
    return this.#simulation.drones[drone - 1];
  }

  #dronePeer(drone: number, port: number): Peer {
    return { address: this.#addresses[drone - 1], port };
  }

  #flushFullExports(): void {
    this.#exports.csv?.flushIfFull();
    this.#exports.pcap?.flushIfFull();
  }

  #writeCsvRows(): void {
    const { csv, csvPeriodMs } = this.#exports;
    if (!csv || this.#simulation.timeMs % csvPeriodMs !== 0) return;
    for (const { state, number } of this.#simulation.drones) csv.write(csvRow(state, number));
  }
}

const clientPeer = ({ port }: Peer): Peer => ({ address: CLIENT_ADDRESS, port });
