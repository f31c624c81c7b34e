/** A command counts as still being sent for this long after its last repeat. It is the time of the drone's watchdog. */
export const REPEAT_GAP_MS = 250;
