/** Quoted text and YAML comments are matched too, so that a `//` inside them is skipped. */
const QUOTED_OR_COMMENT =
  /"(?:[^"\\]|\\[\s\S])*"?|(?<![^\s:,[{])'[^']*'?|(?<!\S)#.*|(?<![:./A-Za-z])(\/\/.*|\/\*[\s\S]*?(?:\*\/|$))/g;

/**
 * Blanks the `//` and block comments that editors allow in JSON, and keeps every other character in its place. Text
 * that does not start with a brace is returned unchanged, because in YAML those marks can be part of a value.
 */
export function withoutJsonComments(text: string): string {
  if (!/^\s*[{/]/.test(text) || !/\/[/*]/.test(text)) return text;
  const blanked = text.replace(QUOTED_OR_COMMENT, (match, comment?: string) => comment?.replace(/./g, ' ') ?? match);
  return /^\s*\{/.test(blanked) ? blanked : text;
}
