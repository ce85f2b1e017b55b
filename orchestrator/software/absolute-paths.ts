import { resolve } from 'node:path';
import { expandHome } from '../home.ts';
import type { BuildDefinition } from './definition.ts';

/** A template with a line break or a placeholder is the config itself, and not a file's name. */
export const isInline = (template: string): boolean => /\n|\{\{/.test(template);

/** Makes every path of a definition absolute. `buildSchema` accepts the result. */
export function withAbsolutePaths(definition: BuildDefinition, baseDir: string): BuildDefinition {
  const absolute = (path: string) => resolve(baseDir, expandHome(path));
  const { path, source, command, template, files } = definition;
  const isPath = (word: string, index: number) => (index === 0 ? /\// : /^(\.\.?|~)\//).test(word);
  return {
    ...definition,
    ...(path && { path: absolute(path) }),
    ...(source && {
      source: {
        ...source,
        ...(source.file && { file: absolute(source.file) }),
        ...(source.git && !/^[^/]+:/.test(source.git) && { git: absolute(source.git) }),
        ...(source.patches && { patches: source.patches.map(absolute) }),
      },
    }),
    ...(files && {
      files: Object.fromEntries(Object.entries(files).map(([name, file]) => [name, absolute(file)])),
    }),
    ...(command && { command: command.map((word, index) => (isPath(word, index) ? absolute(word) : word)) }),
    ...(template && !isInline(template) && { template: absolute(template) }),
  };
}
