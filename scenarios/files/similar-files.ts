import { readdirSync } from 'node:fs';
import { basename, dirname, parse, resolve } from 'node:path';
import { asSuggestion, suggestionsFor } from '../support/text.ts';

/** Windows' Notepad adds .txt to a name. */
const DATA_FILE = /\.(ya?ml|jsonc?)(\.txt)?$/i;

/**
 * Returns " Did you mean ...?" for a scenario or world that was not found, or an empty string. It suggests built-in
 * names, and files in the folder that `given` points to. `given` is relative to `from`.
 */
export function didYouMeanFile(given: string, builtInNames: string[], from = '.'): string {
  const name = basename(given);
  const files = filesIn(dirname(resolve(from, given))).filter((file) => file !== name && DATA_FILE.test(file));
  const stemOf = (file: string): string => parse(file.replace(/\.txt$/i, '')).name.toLowerCase();
  const asGiven = (file: string): string => given.slice(0, given.lastIndexOf(name)) + file;
  const withOtherEnding = files.filter((file) => stemOf(file) === stemOf(name));
  const meant = [
    withOtherEnding.map(asGiven),
    builtInNames.filter((builtIn) => builtIn === stemOf(name)),
    suggestionsFor(given, builtInNames),
    suggestionsFor(name, files).map(asGiven),
  ].find(({ length }) => length > 0);
  return asSuggestion(meant ?? []);
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
