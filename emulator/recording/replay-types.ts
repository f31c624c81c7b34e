export interface ReplayOptions {
  /** The path of a CSV file to write the flight to. */
  csv?: string;
  /** The time between two rows of the CSV file: a multiple of 5, and 50 by default. */
  csvPeriodMs?: number;
  /** The path of a pcap file to write the UDP traffic to, for Wireshark. */
  pcap?: string;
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
  /** The versions of this package and of Node. */
  recordedBy: { release: string; node: string };
  replayedBy: { release: string; node: string };
}
