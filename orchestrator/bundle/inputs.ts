// A bundle holds a copy of each file that its experiment and its builds name, and names it by a relative path.

import { cpSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { isPair, isScalar, type Pair, parseDocument, type Scalar, visit } from 'yaml';
import type { CellRecord } from '../../analysis/results/cell.ts';
import { isFile, isFolder } from '../../common/files.ts';
import { InputError } from '../../common/input-error.ts';
import { warn } from '../../common/warn.ts';
import { expandHome } from '../home.ts';
import { findProgram } from '../host/find-program.ts';
import { isInline } from '../software/absolute-paths.ts';
import { withoutLogin } from '../software/source/tarball.ts';

/** In an experiment file, these keys name other files. */
const FILE_KEYS = ['hints-file', 'root-zone', 'file'];

/** Each cell's study file has these, for the chosen resolver alone. */
const STUDY_PATHS = [['root-zone'], ['record'], ['define', 'builds']];

/** A path that this machine lacks here is one in the build's own Debian suite, or in the lab. */
const SYSTEM_PATH = /^\/(usr|s?bin|lib|etc|var|run|dev)\//;

/** Lists a document's values of one line, each with the keys that lead to it, the nearest first. */
function listValues(document: ReturnType<typeof parseDocument>) {
  const values: { node: Scalar; text: string; keys: string[] }[] = [];
  visit(document, {
    Scalar(role, node, path) {
      const keys = (path.filter(isPair) as Pair[]).map(({ key }) => (isScalar(key) ? String(key.value) : ''));
      const text = String(node.value);
      if (role !== 'key' && text && !text.includes('\n')) values.push({ node, text, keys: keys.reverse() });
    },
  });
  return values;
}

const readDocument = (path: string) => parseDocument(readFileSync(path, 'utf8'), { schema: 'failsafe' });

export class BundleInputs {
  /** These files of this machine were copied, to these paths in the bundle. */
  readonly copied = new Map<string, string>();
  /** These installs and repositories of this machine were not. Whoever runs the bundle puts them at these paths. */
  readonly lacking = new Map<string, string>();
  readonly #top: string;
  readonly #withQueries: boolean;

  constructor(top: string, withQueries = false) {
    this.#top = top;
    this.#withQueries = withQueries;
  }

  #copy(source: string, finished: string): string {
    if (!isFile(source)) throw new InputError(`The run read ${source}, which is gone. A bundle needs it.`);
    const known = this.copied.get(source);
    if (known) return known;
    if (statSync(source).mtime > new Date(finished)) warn(`${source} has changed since the run.`);
    const isTaken = existsSync(join(this.#top, 'files', basename(source)));
    const name = join('files', isTaken ? String(this.copied.size) : '', basename(source));
    cpSync(source, join(this.#top, name), { dereference: true });
    this.copied.set(source, name);
    return name;
  }

  #pathFrom(file: string, name: string): string {
    return relative(dirname(file), join(this.#top, name));
  }

  /** Rewrites the bundle's copy of an experiment file. One that needs no change gets none. */
  placeExperiment(file: string, { inputs, finished }: CellRecord): void {
    const document = readDocument(file);
    const before = String(document);
    for (const path of STUDY_PATHS) if (document.hasIn(path)) document.deleteIn(path);
    const values = listValues(document);
    const naming = (keys: string[]) => values.filter((value) => keys.includes(value.keys[0] ?? ''));
    if (!this.#withQueries && naming(['file']).some(({ keys }) => keys[1] !== 'anchor'))
      throw new InputError(
        'The experiment replays a file of queries, whose names are also in the capture and may be private. Add --with-queries to pack them.',
      );
    const variables = naming(FILE_KEYS).flatMap(({ text }) => /^\$\{(.*)\}$/.exec(text)?.[1] ?? []);
    for (const { node, text } of naming([...FILE_KEYS, ...variables])) {
      const isCopied = !isAbsolute(text) && !text.startsWith('../') && isFile(join(dirname(file), text));
      if (isCopied || text === '~' || text.includes('${')) continue;
      const source = resolve(dirname(inputs?.file ?? ''), expandHome(text));
      node.value = this.#pathFrom(file, this.#copy(source, finished));
    }
    if (String(document) !== before) writeFileSync(file, document.toString({ lineWidth: 0 }));
  }

  /** Rewrites the bundle's copy of a cell's study file, in which all paths are absolute, for one resolver. */
  placeStudy(file: string, { inputs, finished }: CellRecord, resolver: string): void {
    const document = readDocument(file);
    // An experiment may test other programs than the resolvers that were asked for.
    const others = inputs?.resolvers.includes(resolver)
      ? inputs.resolvers.filter((id) => id !== resolver)
      : [];
    if (others.length > 0) document.set('resolvers', resolver);
    const servers = listValues(document).filter(({ keys }) => keys[0] === 'build');
    for (const name of others.map((id) => id.split('+').at(-1)))
      if (document.hasIn(['define', 'builds', name]) && !servers.some(({ text }) => text === name))
        document.deleteIn(['define', 'builds', name]);
    for (const { node, text, keys } of listValues(document)) {
      const [key, build] = [keys[0], keys.at(-3) ?? ''];
      if (key === 'git' || key === 'url') node.value = withoutLogin(text);
      if (!isAbsolute(text) || isInline(text) || keys.includes('config')) continue;
      if (key === 'path' || key === 'git') {
        this.lacking.set(text, `builds/${build}`);
        node.value = this.#pathFrom(file, `builds/${build}`);
      } else if (key === 'command' && findProgram(basename(text)) === text) node.value = basename(text);
      else if (isFile(text) || !(isFolder(text) || SYSTEM_PATH.test(text)))
        node.value = this.#pathFrom(file, this.#copy(text, finished));
    }
    writeFileSync(file, document.toString({ lineWidth: 0 }));
  }
}
