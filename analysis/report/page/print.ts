// Paper cannot be unfolded or scrolled, so the page changes while it is printed.

/** A table that is this wide on the screen still fits A4 in print, where the type is smaller. */
const MOST_TABLE_WIDTH = 860;

/** Gives copies of a wide table that each have its first column and as many others as fit. */
function splitTable(table: HTMLTableElement): HTMLTableElement[] {
  table.style.width = 'min-content';
  const [labels = 0, ...widths] = [...(table.rows[0]?.cells ?? [])].map((cell) => cell.offsetWidth);
  table.style.width = '';
  const parts: number[][] = [];
  let room = 0;
  for (const [index, width] of widths.entries()) {
    if (width > room) {
      parts.push([0]);
      room = MOST_TABLE_WIDTH - labels;
    }
    parts.at(-1)?.push(index + 1);
    room -= width;
  }
  if (parts.length < 2) return [];
  return parts.map((columns) => {
    const copy = table.cloneNode(true) as HTMLTableElement;
    for (const row of copy.rows)
      row.replaceChildren(...[...row.cells].filter((_, at) => columns.includes(at)));
    return copy;
  });
}

/** Opens what is folded and splits wide tables. It gives a function that undoes this. */
export function prepareForPrint(): () => void {
  const closed = [...document.querySelectorAll<HTMLDetailsElement>('details:not([open])')];
  for (const details of closed) details.open = true;
  const split = [...document.querySelectorAll<HTMLTableElement>('.scroll > table')]
    .map((table) => ({ table, box: table.parentElement, parts: splitTable(table) }))
    .filter(({ parts }) => parts.length > 0);
  for (const { box, parts } of split) box?.replaceChildren(...parts);
  return () => {
    for (const details of closed) details.open = false;
    for (const { box, table } of split) box?.replaceChildren(table);
  };
}
