import { splitAtDatagram } from '../../protocol/at/parse.ts';

export const FATE_LETTERS = { accepted: 'a', ignored: 'i', lost: 'l' } as const;

/** Gives a letter for each line of a datagram. `arrived` is what the link left of it, and `accepted` the lines obeyed. */
export function fatesOf(sent: string, arrived: string, accepted: string[]): string {
  const lines = splitAtDatagram(sent);
  const arrivedLines = arrived === sent ? lines : splitAtDatagram(arrived);
  let [arrivedCount, acceptedCount, fates] = [0, 0, ''];
  for (const { text } of lines) {
    const hasArrived = text === arrivedLines[arrivedCount]?.text;
    const isAccepted = hasArrived && text === accepted[acceptedCount];
    arrivedCount += Number(hasArrived);
    acceptedCount += Number(isAccepted);
    fates += FATE_LETTERS[isAccepted ? 'accepted' : hasArrived ? 'ignored' : 'lost'];
  }
  return fates;
}
