/** What a terminal obeys: control characters but for the tab and the line end, and marks that reorder text. */
const OBEYED = /(?![\t\n])[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Spells those out as `\u001b`, which means the same inside a JSON string. */
export const printable = (text: string): string =>
  text.replace(OBEYED, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);
