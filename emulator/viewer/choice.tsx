import type { Signal } from '@preact/signals';
import type { VNode } from 'preact';

/** A group of buttons of which exactly one is selected. */
export function Choice<Word extends string>({
  label,
  words,
  chosen,
}: {
  label: string;
  words: Record<Word, string>;
  chosen: Signal<Word>;
}): VNode {
  const choose = (word: Word): void => {
    chosen.value = word;
  };
  return (
    <fieldset class="choice" aria-label={label}>
      {(Object.keys(words) as Word[]).map((word) => (
        <button type="button" key={word} aria-pressed={chosen.value === word} onClick={() => choose(word)}>
          {words[word]}
        </button>
      ))}
    </fieldset>
  );
}
