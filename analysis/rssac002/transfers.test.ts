import { expect, test } from 'vitest';
import { buildCapture, query, response } from '../capture/build.fixture.ts';
import { loadTime, transferSize } from './transfers.ts';

const [PRIMARY, SECONDARY, CLIENT] = ['192.0.2.1', '192.0.2.2', '192.0.2.3'];
const soa = (serial) => ({ name: '.', type: 'SOA', data: { mname: 'a', rname: 'b', serial } });
const read = (sent) => buildCapture(sent).messages;

test("a zone's size is that of one whole transfer, without length prefixes", () => {
  const parts = [[soa(7), { name: '.', type: 'NS', data: 'a' }], [soa(7)]].map((answers) =>
    response('.', 'AXFR', { answers }),
  );
  const transfer = (client) => [
    { from: client, to: PRIMARY, tcp: true, dns: query('.', 'AXFR') },
    ...parts.map((dns) => ({ from: PRIMARY, to: client, tcp: true, dns })),
  ];
  const messages = read([...transfer(CLIENT), ...transfer(SECONDARY)]);
  expect(transferSize(messages, CLIENT, 7)).toBe(parts[0].length + parts[1].length);
  expect(transferSize(messages, CLIENT, 8)).toBeNull();
  expect(transferSize(messages.slice(0, 2), CLIENT, 7)).toBeNull();
  expect(transferSize([], CLIENT, 7)).toBeNull();
});

test("load time runs from the new serial's first NOTIFY to its first answer", () => {
  const about = (serial, flags) => ({ flags, answers: [soa(serial)] });
  const notify = (time, serial) => ({
    time,
    from: PRIMARY,
    to: SECONDARY,
    dns: query('.', 'SOA', about(serial, 4 << 11)),
  });
  const answer = (time, serial, flags) => ({
    time,
    from: SECONDARY,
    to: CLIENT,
    dns: response('.', 'SOA', about(serial, flags)),
  });
  const sent = [
    notify(0, 6),
    notify(2, 7),
    answer(2.1, 7, 4 << 11),
    answer(2.2, 6),
    notify(2.3, 7),
    answer(2.5, 7),
    answer(3, 7),
  ];
  expect(loadTime(read(sent), SECONDARY, 7)).toBeCloseTo(0.5);
  expect(loadTime(read(sent.slice(0, 5)), SECONDARY, 7)).toBeNull();
  expect(loadTime(read([answer(1, 7), notify(2, 7)]), SECONDARY, 7)).toBeNull();
});
