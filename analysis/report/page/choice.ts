import { unique } from '../../../common/collections.ts';
import type { Point } from '../../results/row.ts';
import { KINDS } from '../../tables/cube.ts';
import { type Html, html } from '../../tables/html.ts';

type Name = 'by' | 'metric' | 'conditions' | 'merge';
export type Choice = Record<Name, string>;

/** A picker's options are keyed by their values in the URL, and the default comes first. */
export type Pickers = Record<Name, { label: string; options: Map<string, string> }>;

export const conditionsOf = ({ place }: Point): string => place.context || 'default';

export function findPickers(points: Point[], metrics: Record<string, string>): Pickers {
  const conditions = unique(points.map(conditionsOf));
  if (conditions.length > 1) conditions.push('all');
  const kinds = Object.entries(KINDS).map(
    ([by, { rows, columns }]) => [by, `${rows} by ${columns}, per ${by}`] as const,
  );
  return {
    by: { label: 'Table', options: new Map(kinds) },
    metric: { label: 'Metric', options: new Map(Object.entries(metrics)) },
    conditions: { label: 'Conditions', options: new Map(conditions.map((name) => [name, name])) },
    merge: {
      label: 'Merge',
      options: new Map([
        ['no', 'nothing'],
        ['equal', 'equal rows and columns'],
        ['classes', 'equal classes of counts'],
      ]),
    },
  };
}

/** Whatever is absent or unknown is the default. An experiment's names in the URL start with its `prefix`. */
export function readChoice(pickers: Pickers, query: URLSearchParams, prefix = ''): Choice {
  const entries = Object.entries(pickers).map(([name, { options }]) => {
    const value = query.get(prefix + name) ?? '';
    return [name, options.has(value) ? value : [...options.keys()][0]];
  });
  return Object.fromEntries(entries);
}

export const renderPickers = (pickers: Pickers, prefix = ''): Html =>
  html`<form class="pickers" id="${prefix}pickers">${Object.entries(pickers).map(
    ([name, { label, options }]) =>
      html`<div><label for="pick-${prefix}${name}">${label}</label><select id="pick-${prefix}${name}" name="${prefix}${name}">
        ${[...options].map(([value, text]) => html`<option value="${value}">${text}</option>`)}
      </select></div>`,
  )}</form>`;
