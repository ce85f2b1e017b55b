// Writes the manual's lists of keys and flags. In a page, the list that follows `<!--keys:PATH-->` is made from the
// file's JSON Schema, and the one that follows `<!--help:COMMAND-->` from that command's --help.
import { groupBy, unique } from '../common/collections.ts';

const MARKED = /^<!--(?:keys|help):(.*)-->\n(?:.+\n)*/gm;

export const markersIn = (page) => [...page.matchAll(MARKED)].map(([, name]) => name);

const fill = (page, list) =>
  page.replace(MARKED, (block, name) => [block.split('\n')[0], ...list(name), ''].join('\n'));

const code = (words) => words.map((word) => `\`${word}\``).join(', ');

/** Markdown would read these as markup. */
const escaped = (text) => text.replace(/[<*~]/g, '\\$&');

/** Gives a node of the schema with all of its alternatives, items and entries. */
function formsOf(node, schema, forms = new Set()) {
  if (typeof node !== 'object' || forms.has(node)) return [...forms];
  forms.add(node);
  const referred = schema.definitions?.[node.$ref?.split('/').pop()];
  for (const inner of [referred, ...(node.anyOf ?? []), node.items, node.additionalProperties])
    formsOf(inner, schema, forms);
  return [...forms];
}

/** A key that several kinds of step have stands with the last of them. */
function keysOf(node, schema) {
  const keys = new Map();
  for (const { properties = {}, required = [] } of formsOf(node, schema))
    for (const [name, inner] of Object.entries(properties)) {
      keys.delete(name);
      keys.set(name, { name, node: inner, isRequired: required.includes(name) });
    }
  return [...keys.values()];
}

/** Gives a key's description, after its values or its range if those are short. */
function describeKey({ node }, schema) {
  const forms = formsOf(node, schema);
  const words = unique(forms.flatMap((form) => form.enum ?? form.const ?? []));
  const isChoice = words.length > 0 && words.length < 10;
  if (forms.some(({ type }) => type === 'boolean')) words.unshift(true, false);
  const range = forms.find(({ maximum }) => maximum < 1e6);
  const values = isChoice ? code(words) : range && `${range.minimum}–${range.maximum}`;
  const text = forms.find(({ description }) => description)?.description;
  const or = isChoice && forms.some(({ properties }) => properties) ? ', or keys' : '';
  return `${values ? ` (${values}${or})` : ''}${text ? `: ${escaped(text)}.` : ''}`;
}

/** Nested keys are listed below their parent, unless the page lists them elsewhere. `others` are left to another page. */
export function fillKeys(page, schema, others = []) {
  const below = (node) => keysOf(node, schema);
  const keysAt = (path) =>
    (path.match(/[^.]+/g) ?? []).reduce(
      (keys, part) => below(keys.find(({ name }) => name === part).node),
      below(schema).filter(({ name }) => !others.includes(name)),
    );
  const listed = markersIn(page).map(keysAt);
  const isListed = (keys) =>
    keys.length > 2 && listed.some((all) => keys.every(({ name }) => all.some((key) => key.name === name)));
  const list = (keys, indent = '') =>
    [...groupBy(keys, (key) => describeKey(key, schema))].flatMap(([text, same]) => {
      const names = code(same.map(({ name }) => name));
      const line = `${indent}- ${same[0].isRequired ? `**${names}**` : names}${text}`;
      const inner = below(same[0].node);
      if (isListed(inner) || !inner.some((key) => describeKey(key, schema))) return line;
      listed.push(inner);
      return [line, ...list(inner, `${indent}  `)];
    });
  return fill(page, (path) => list(keysAt(path)));
}

/** Gives the terms of a help text, each with its wrapped lines joined. */
export const itemsOf = (help) =>
  [...help.replace(/\n {4,}/g, ' ').matchAll(/^ {2}(\S.*?) {2,}(.+)/gm)].map(([, term, text]) => ({
    term,
    text,
  }));

/** `helps` has each command's help. A flag is listed once, and not at all if it is among the `known` items. */
export function fillHelp(page, helps, known) {
  const idOf = ({ term, text }) => `${term} ${text.replace(/ \(default: .*/, '')}`;
  const listed = new Set(known.map(idOf));
  return fill(page, (command) => {
    const help = helps.get(command);
    const flags = itemsOf(help).filter((item) => item.term.startsWith('-') && !listed.has(idOf(item)));
    for (const flag of flags) listed.add(idOf(flag));
    return [
      code([/^Usage: (.*)/.exec(help)[1].replace(' [options]', '')]),
      ...[...groupBy(flags, ({ text }) => text)].map(([text, same]) => {
        const terms = same.map(({ term }) => (same.length > 1 ? term.split(' ')[0] : term));
        return `- ${code(terms)}: ${escaped(text)}`;
      }),
    ];
  });
}
