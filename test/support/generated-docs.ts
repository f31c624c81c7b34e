import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { packageFile } from '../../scenarios/files/package-file.ts';

export function table(heads, rows) {
  const line = (cells) => `| ${cells.map((cell) => String(cell).replaceAll('|', '\\|')).join(' | ')} |`;
  return [line(heads), `|${'---|'.repeat(heads.length)}`, ...rows.map(line)].join('\n');
}

/** Checks the parts of a page between `<!-- generated: NAME -->` and `<!-- end -->`. `npm test -- -u` rewrites them. */
export async function expectGenerated(page, parts) {
  const file = packageFile('docs', page);
  let text = readFileSync(file, 'utf8');
  for (const [name, content] of Object.entries(parts)) {
    const pattern = new RegExp(`(<!-- generated: ${name} -->\n).*?(<!-- end -->)`, 's');
    expect(text).toMatch(pattern);
    text = text.replace(pattern, (_, start, end) => `${start}${content}\n${end}`);
  }
  await expect(text).toMatchFileSnapshot(file);
}

export const code = (value) => `\`${value}\``;
export const list = (items) => items.map((item) => `- ${item}`).join('\n');

const LANGUAGES = { cjs: 'js', mjs: 'js', yml: 'yaml', py: 'python' };

/** Parts for `expectGenerated` that quote these files of docs/examples, each under its file name. */
export function quotedExamples(...names) {
  const quote = (name) => {
    const extension = name.split('.').at(-1);
    return `\`\`\`${LANGUAGES[extension] ?? extension}\n${readFileSync(packageFile('docs/examples', name), 'utf8')}\`\`\``;
  };
  return Object.fromEntries(names.map((name) => [name, quote(name)]));
}
