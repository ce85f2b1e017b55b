import { expect, it } from 'vitest';
import { response } from '../capture/build.fixture.ts';
import { isRightAnswer } from './answers.ts';

const RIGHT = { name: 'www.example', type: 'A', answer: '192.0.2.1' };
const a = (name, data = RIGHT.answer) => ({ name, type: 'A', data });
const cname = (name, data) => ({ name, type: 'CNAME', data });
const reply = (answers, rcode = 0, flags = {}) => ({
  rcode,
  flags,
  wire: response(RIGHT.name, 'A', { answers }),
});

it.each([
  [true, 'the address', [a('WWW.example')]],
  [true, 'the address among others', [a('www.example', '192.0.2.9'), a('www.example')]],
  [true, 'a chain of aliases, in any order', [a('c'), cname('b', 'c'), cname('www.example', 'b')]],
  [false, 'no records', []],
  [false, 'another address', [a('www.example', '192.0.2.9')]],
  [false, 'the address under another name', [a('other.example')]],
  [false, 'a loop of aliases', [cname('www.example', 'b'), cname('b', 'www.example'), a('c')]],
])('says %s of %s', (expected, _, answers) => {
  expect(isRightAnswer(reply(answers), RIGHT)).toBe(expected);
});

it('takes neither silence, an error nor a truncated response for an answer', () => {
  expect(isRightAnswer(undefined, RIGHT)).toBe(false);
  expect(isRightAnswer(reply([a('www.example')], 0, { tc: true }), RIGHT)).toBe(false);
  expect(isRightAnswer(reply([a('www.example')], 2), RIGHT)).toBe(false);
});

it('refuses a further address if the answer is to be the only one', () => {
  const both = [a('www.example'), a('www.example', '192.0.2.9')];
  expect(isRightAnswer(reply(both), RIGHT, { only: true })).toBe(false);
  expect(isRightAnswer(reply(both.slice(0, 1)), RIGHT, { only: true })).toBe(true);
});

it('takes any record of the type where no answer is named', () => {
  expect(isRightAnswer(reply([a('www.example', '192.0.2.9')]), { ...RIGHT, answer: '' })).toBe(true);
  expect(isRightAnswer(reply([cname('www.example', 'b')]), { ...RIGHT, answer: '' })).toBe(false);
});

it('reads an address in any spelling, and does not follow an alias that was asked for', () => {
  const aaaa = reply([{ name: RIGHT.name, type: 'AAAA', data: '2001:db8::1' }]);
  expect(isRightAnswer(aaaa, { ...RIGHT, type: 'AAAA', answer: '2001:DB8:0::1' })).toBe(true);
  expect(isRightAnswer(reply([cname(RIGHT.name, 'b')]), { ...RIGHT, type: 'CNAME', answer: 'b.' })).toBe(
    true,
  );
});
