import { html } from '../../tables/html.ts';
import { groupRepeats } from '../../tables/pool.ts';
import { readChoice } from './choice.ts';
import type { PageData, PageRun } from './data.ts';
import { explorerOf } from './explorer.ts';
import { prepareForPrint } from './print.ts';
import { dialogHeading, keyOf, renderRun } from './run-view.ts';
import { timelinesOf } from './timeline.ts';

/** The text on A4 is this many pixels wide. */
const PAPER_WIDTH = 700;

const data: PageData = JSON.parse(document.querySelector('#data')?.textContent ?? '');
const dialog = document.querySelector('dialog') as HTMLDialogElement;
const explorers = Object.keys(data.titles).map((experiment) => explorerOf(experiment, data));
const places = groupRepeats(data.runs);
const timelines = timelinesOf(data.timelines);

/** This maps each experiment's prefix to the choice that its tables show. */
const drawn = new Map<string, string>();

const readUrl = () => new URLSearchParams(location.hash.slice(1));

function setInUrl(
  values: Record<string, string | null>,
  how: 'pushState' | 'replaceState' = 'pushState',
): void {
  const query = readUrl();
  for (const [name, value] of Object.entries(values)) {
    if (value) query.set(name, value);
    else query.delete(name);
  }
  // An empty fragment would scroll to the top.
  history[how](null, '', query.size > 0 ? `#${query}` : location.href.split('#')[0]);
  show();
}

function showTables(): void {
  for (const { prefix, pickers, render } of explorers) {
    const [form, cube] = ['pickers', 'cube'].map((id) => document.getElementById(prefix + id));
    const choice = readChoice(pickers, readUrl(), prefix);
    if (!form || !cube || drawn.get(prefix) === JSON.stringify(choice)) continue;
    drawn.set(prefix, JSON.stringify(choice));
    for (const select of form.querySelectorAll('select'))
      select.value = choice[select.name.slice(prefix.length) as keyof typeof choice];
    cube.innerHTML = render(choice).markup;
  }
}

const runsOf = (cell: HTMLElement) =>
  (cell.dataset.runs ?? '').split(' ').flatMap((index) => data.runs[Number(index)] ?? []);
const tableOf = (cell: HTMLElement) => cell.closest('table')?.caption?.textContent ?? null;

/** Gives a run of each place that its cell stands for. The URL names the table, since tables merge in different ways. */
function findMembers(run: PageRun): PageRun[] {
  const cells = [...document.querySelectorAll<HTMLElement>(`[data-runs~="${run.index}"]`)];
  const cell = cells.find((one) => tableOf(one) === readUrl().get('table')) ?? cells[0];
  return cell ? groupRepeats(runsOf(cell)).map(([first]) => first) : [];
}

/** Renders the run or the tick with this key. */
async function renderDialog(key: string) {
  const repeats = places.find(([run]) => keyOf(run) === key);
  if (repeats) return renderRun(repeats, findMembers(repeats[0]), data);
  return (
    (await timelines.renderTick(key)) ??
    html`${dialogHeading('This report has no such cell')}<p>The link asks for <code>${key}</code>. It may be a link into other results.</p>`
  );
}

async function showRun(): Promise<void> {
  const key = readUrl().get('run');
  const body = key === null ? undefined : await renderDialog(key);
  if (readUrl().get('run') !== key) return;
  if (!body) return dialog.close();
  const focused = dialog.open && document.activeElement?.id;
  dialog.innerHTML = body.markup;
  if (!dialog.open) dialog.showModal();
  dialog.scrollTo(0, 0);
  const controls = [...dialog.querySelectorAll<HTMLElement>(':enabled')];
  (controls.find(({ id }) => id && id === focused) ?? controls[0])?.focus();
}

function show(): void {
  showTables();
  timelines.show(readUrl());
  void showRun();
}

function openTick(target: Element, clientX?: number): void {
  const run =
    target.closest<HTMLElement>('[data-tick]')?.dataset.tick ?? timelines.tickAt(target, readUrl(), clientX);
  if (run) setInUrl({ run });
}

document.addEventListener('click', (event) => {
  const target = event.target as Element;
  const cell = target.closest<HTMLElement>('[data-runs]');
  const [run] = cell ? runsOf(cell) : [];
  if (cell && run) setInUrl({ run: keyOf(run), table: tableOf(cell) });
  else openTick(target, event.detail > 0 ? event.clientX : undefined);
  // The fragment holds the choice, so links within the page must leave it alone.
  const section = document.getElementById(target.closest('nav a')?.getAttribute('href')?.slice(1) ?? '');
  if (section) {
    event.preventDefault();
    section.tabIndex = -1;
    section.focus({ preventScroll: true });
    section.scrollIntoView();
  }
});

// A `change` of a typed day would come with the next press of the mouse, and take away what was being clicked.
document.addEventListener('input', ({ target }) => {
  if (target instanceof HTMLInputElement) setInUrl({ [target.name]: target.value }, 'replaceState');
  else if (target instanceof HTMLSelectElement) setInUrl({ [target.name]: target.value });
});

const ARROWS: Record<string, [number, number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

document.addEventListener('keydown', (event) => {
  if (event.target instanceof SVGElement && ['Enter', ' '].includes(event.key)) {
    event.preventDefault();
    return openTick(event.target);
  }
  const [down, right] = (!event.altKey && ARROWS[event.key]) || [];
  const cell = (event.target as Element).closest('td');
  if (!cell || down === undefined || right === undefined) return;
  event.preventDefault();
  const row = cell.closest('table')?.rows[(cell.closest('tr')?.rowIndex ?? 0) + down];
  row?.cells[cell.cellIndex + right]?.querySelector('button')?.focus();
});

dialog.addEventListener('close', () => {
  if (!dialog.open && readUrl().has('run')) setInUrl({ run: null, table: null });
});

addEventListener('beforeprint', () => {
  timelines.show(readUrl(), PAPER_WIDTH);
  addEventListener('afterprint', prepareForPrint(), { once: true });
});

for (const name of ['afterprint', 'resize']) addEventListener(name, () => timelines.show(readUrl()));
addEventListener('popstate', show);
show();
