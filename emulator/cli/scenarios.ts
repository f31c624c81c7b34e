import { readFileSync } from 'node:fs';
import { builtInScenarioNames, loadScenario } from '../../scenarios/files/load-scenario.ts';
import { packageFile } from '../../scenarios/files/package-file.ts';
import { YamlFile } from '../../scenarios/files/yaml-file.ts';
import { didYouMean } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';

/** Lists the built-in scenarios, or prints the file of one. */
export function scenarios(name: string | undefined, json = false): number {
  console.log(name === undefined ? list(json) : show(name, json));
  return 0;
}

function list(json: boolean): string {
  const all = builtInScenarioNames().map((name) => ({ name, description: loadScenario(name).description }));
  if (json) return JSON.stringify(all);
  const width = Math.max(...all.map(({ name }) => name.length));
  return all.map(({ name, description }) => `${name.padEnd(width)}  ${description}`).join('\n');
}

function show(name: string, json: boolean): string {
  const names = builtInScenarioNames();
  if (!names.includes(name)) {
    const cure = didYouMean(name, names) || ' "ardrone-emulator scenarios" lists them.';
    throw new UsageError(`There is no built-in scenario "${name}".${cure}`);
  }
  const file = packageFile('scenarios', 'built-in', `${name}.yaml`);
  return json ? JSON.stringify(new YamlFile(file).data, null, 2) : readFileSync(file, 'utf8').trimEnd();
}
