import type { CheckPage } from '../../trace/page-data.ts';
import type { Answer } from '../model/answer.ts';
import { counted } from '../text.ts';

/** Returns the heading of a check's page. Only a check that ran to its end can look like a pass. */
export function headingOf(check: CheckPage): Pick<Answer, 'tone' | 'badge' | 'title'> {
  const { headline, flights, interrupted, remarks, baseline } = check;
  const title = `${headline} in ${counted(flights, 'flight')}`;
  if (remarks.some(({ level }) => level === 'problem')) return { tone: 'bad', badge: 'Failed', title };
  // Advice is numbered like a problem, so a bare "No problem" would seem to contradict the list below it.
  const advice = remarks.filter(({ level }) => level === 'advice').length;
  return {
    tone: interrupted || !baseline ? 'warn' : 'good',
    badge: interrupted ? 'Interrupted' : 'Checked',
    title: advice > 0 ? `${title}, but ${counted(advice, 'piece')} of advice` : title,
  };
}
