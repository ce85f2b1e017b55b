import { InputError } from '../../common/input-error.ts';

/** Makes the `parse` of an experiment's flag that takes a whole number, or one of `words`. */
export const wholeNumber =
  (flag: string, min: number, max: number, words: string[] = []) =>
  (text: string): string => {
    if (words.includes(text)) return text;
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return String(Number(text));
    const expected = [`a whole number from ${min} to ${max}`, ...words.map((word) => `"${word}"`)].join(
      ' or ',
    );
    throw new InputError(`--${flag} takes ${expected}. Got ${JSON.stringify(text)}.`);
  };
