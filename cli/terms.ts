import type { Command } from 'commander';

/** These words mean something special in rootlab. */
const TERMS = {
  cell: 'one lab run: every chosen resolver against one scheme and one server, under one set of conditions',
  condition: 'a part of the surroundings that a study can vary, such as --tcp or --config',
  scheme: 'a way to name the root servers; 5.1 is the one in use today',
  'set-up': "one root server's software and settings, such as k-knot",
  system: 'a set-up for each root letter, such as "current"',
  study: 'a choice of schemes, servers, resolvers and conditions to run, made with flags or a YAML file',
};

/** Defines those of the terms that a command's help uses. */
export function defineTerms(command: Command): string {
  const help = command.helpInformation();
  const used = Object.entries(TERMS).filter(([term]) => new RegExp(`\\b${term}s?\\b`).test(help));
  if (used.length === 0) return '';
  const helper = command.createHelp();
  const width = Math.max(...used.map(([term]) => term.length));
  return `\nTerms:\n${used.map(([term, meaning]) => helper.formatItem(term, width, meaning, helper)).join('\n')}`;
}
