import { isAbsolute, relative, resolve } from 'node:path';
import { Document, isMap, isSeq } from 'yaml';
import type { ScenarioInput } from '../../scenarios/runner/schema.ts';
import { MISSION_FAILED } from '../../scenarios/search/judge.ts';
import type { Remark } from './report.ts';
import { wrap } from './wrap.ts';

const COMMENT_WIDTH = 100;

/** A problem's scenario as YAML, with the problem told in a comment, to be saved in `folder`. */
export function scenarioFileOf(scenario: ScenarioInput, { code, title, cause, cure }: Remark, folder: string): string {
  const { version, world, safety, steps, ...rest } = scenario;
  const explain = <Part extends object>(part: Part): Part => ({ ...part, because: cure });
  const document = new Document(
    {
      version,
      name: code,
      description: title,
      // A scenario finds its world from its own folder.
      world: world && isAbsolute(world) ? relative(resolve(folder), world) : world,
      ...rest,
      safety: safety?.length ? safety : undefined,
      ...(code !== MISSION_FAILED.code && rest.never && { never: [rest.never].flat().map(explain) }),
      steps: steps.map((step) => (step.expect && code !== MISSION_FAILED.code ? explain(step) : step)),
    },
    { aliasDuplicateObjects: false },
  );
  document.commentBefore = wrap(`Found by ardrone-emulator check. ${cause}`, COMMENT_WIDTH)
    .map((line) => ` ${line}`)
    .join('\n');
  // Each step is a block, as in the built-in scenarios, and all within it is on one line.
  const stepNodes = document.get('steps');
  const values = [
    ...['until', 'safety'].map((key) => document.get(key)),
    ...(isSeq(stepNodes) ? stepNodes.items : []).flatMap((step) =>
      isMap(step) ? step.items.map(({ value }) => value) : [],
    ),
  ];
  for (const value of values) if (isMap(value) || isSeq(value)) value.flow = true;
  return document.toString({ lineWidth: 120 });
}
