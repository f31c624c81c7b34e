export interface ReplayOptions {
  /** The path of a CSV file to write the flight to. */
  csv?: string;
  /** The time between two rows of the CSV file: a multiple of 5, and 50 by default. */
  csvPeriodMs?: number;
  /** The path of a pcap file to write the UDP traffic to, for Wireshark. */
  pcap?: string;
  /** The path of an HTML file to write a page to, on which the flight can be watched. */
  html?: string;
}

/** What made or replayed a recording. */
export interface Program {
  /** The version of this package. */
  release: string;
  node: string;
  /** A hash of the code that simulates, which tells two builds of one release apart. Format version 1 has none. */
  build?: string;
}

/** Where a replay is farthest from the true path that was recorded. */
export interface PathDifference {
  distanceM: number;
  timeMs: number;
  drone: number;
}

/** The first navdata packet in which a replay differs from its recording. */
export interface NavdataDifference {
  timeMs: number;
  /** The drone's number, starting at 1. */
  drone: number;
  /** `missing` is a packet that only the recording has, and `extra` one that only the replay has. */
  packet: 'changed' | 'missing' | 'extra';
}

export interface ReplayResult {
  /** Whether the replay produced every navdata packet at the same time and with the same bytes. */
  identical: boolean;
  difference: NavdataDifference | null;
  /** It is null if the recording holds no true path, as in format version 1. */
  pathDifference: PathDifference | null;
  /** The number of navdata packets that matched before the first difference. */
  packets: number;
  /** The length of the replay in simulated time. */
  durationMs: number;
  drones: number;
  /**
   * `closed` means that the recording is complete. The other two mean that it stops early, for example because the
   * process was killed: `cut` between two entries, and `torn` in the middle of one.
   */
  ending: 'closed' | 'cut' | 'torn';
  /** Version 1 holds only inputs, so its exports show the replay. From version 2 on, they show the recorded flight. */
  formatVersion: number;
  recordedBy: Program;
  replayedBy: Program;
}
