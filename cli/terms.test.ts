import { Command } from 'commander';
import { expect, it } from 'vitest';
import { defineTerms } from './terms.ts';

const termsOf = (description) => defineTerms(new Command('x').description(description));

it('defines the terms that the help uses, and no others', () => {
  expect(termsOf('run the cells of a scheme').match(/^ {2}\S+/gm)).toEqual(['  cell', '  scheme']);
  expect(termsOf('print a schema of the cellar')).toBe('');
});
