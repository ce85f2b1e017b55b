// A tiny resolver that primes soundly, except for the faults that it is asked to have.
// Usage: IPV4 IPV6 FAULT,FAULT... BUILT-IN-HINT,... [HINTS-FILE]
import { createSocket } from 'node:dgram';
import { readFileSync } from 'node:fs';
import { connect, isIP } from 'node:net';
import packet from 'dns-packet';

const [ipv4, ipv6, faultList, builtIn, hintsFile] = process.argv.slice(2);
const has = (fault) => faultList.split(',').includes(fault);
if (has('dies')) throw new Error('This resolver dies at once.');

const own = { 4: ipv4, 6: ipv6 };
const TIMEOUT_MS = 200;
const TRIES = 12;
const usable = (address) => isIP(address) && !has(`no-ipv${isIP(address)}`);
const hints = (hintsFile ? readFileSync(hintsFile, 'utf8').split(/\s+/) : builtIn.split(',')).filter(usable);
const isAddress = ({ type }) => type === 'A' || type === 'AAAA';
const pick = (items) => items[Math.floor(Math.random() * items.length)];

let learned = [];
let rootNames = [];
let nextPort = 20000;
let nextId = 0;
const waiting = new Map();
const shared = {};

function openSocket(ip) {
  const socket = createSocket(`udp${ip}`).bind(has('counts-ports') ? nextPort++ : 0, own[ip]);
  return socket.on('message', (wire) => waiting.get(wire.readUInt16BE(0))?.(packet.decode(wire)));
}

async function overUdp(server, query) {
  const ip = isIP(server);
  if (has('one-port')) shared[ip] ??= openSocket(ip);
  const socket = shared[ip] ?? openSocket(ip);
  const response = await new Promise((resolve) => {
    waiting.set(query.id, resolve);
    setTimeout(resolve, TIMEOUT_MS);
    socket.send(packet.encode(query), 53, server);
  });
  if (!shared[ip]) socket.close();
  return response;
}

const overTcp = (host, query) =>
  new Promise((resolve) => {
    const socket = connect({ host, port: 53, localAddress: own[isIP(host)] });
    socket
      .once('error', () => resolve())
      .once('data', (wire) => resolve(socket.end() && packet.streamDecode(wire)));
    socket.write(packet.streamEncode(query));
  });

async function ask(servers, question) {
  let server = has('first-target') && question.name === '.' ? servers[0] : pick(servers);
  for (let tries = 0; tries < TRIES; tries++) {
    const query = {
      id: nextId++ % 65536,
      flags: has('sets-rd') ? packet.RECURSION_DESIRED : 0,
      questions: [question],
      additionals: [{ type: 'OPT', name: '.', udpPayloadSize: has('small-edns') ? 1023 : 1024 }],
    };
    const response = await overUdp(server, query);
    if (response) return response.flag_tc && !has('no-tcp') ? overTcp(server, query) : response;
    if (has('stubborn')) continue;
    const others = servers.filter((other) => other !== server);
    const otherFamily = others.filter((other) => isIP(other) !== isIP(server));
    server = pick(otherFamily) ?? pick(others) ?? server;
  }
}

const roots = () => (learned.length > 0 ? learned : hints);

async function prime(servers) {
  const response = await ask(servers, { name: '.', type: 'NS' });
  const names = response?.answers ?? [];
  if (names.length === 0 || (has('wants-13') && names.length !== 13)) return;
  rootNames = names;
  let records = response.additionals.filter(isAddress);
  if (records.length === 0 && !has('no-address-queries')) {
    const queries = names.flatMap(({ data }) =>
      ['A', 'AAAA'].map((type) => ask(hints, { name: data, type })),
    );
    records = (await Promise.all(queries)).flatMap((answer) => answer?.answers ?? []);
  }
  if (has('first-address')) records = [...new Map(records.map((one) => [one.name + one.type, one])).values()];
  if (!has('keeps-hints')) learned = records.map(({ data }) => data).filter(usable);
  return names[0].ttl;
}

async function keepPrimed(servers) {
  const ttl = await prime(servers);
  if (ttl) setTimeout(() => keepPrimed(has('refreshes-at-hints') ? hints : roots()), ttl * 700);
}

async function resolveName(question) {
  // Passed on to the root, a client's question for the NS set would be one more priming query.
  if (question.name === '.') return { answers: rootNames };
  if (has('primes-each-time')) await prime(roots());
  const response = await ask(roots(), question);
  const glue =
    response?.additionals
      .filter(isAddress)
      .map(({ data }) => data)
      .filter(usable) ?? [];
  return response?.answers.length === 0 && glue.length > 0 ? ask(glue, question) : response;
}

const started = has('never-primes') ? undefined : keepPrimed(hints);
const listener = createSocket('udp4').bind(53, ipv4);
listener.on('message', async (wire, { address, port }) => {
  const { id, questions } = packet.decode(wire);
  await started;
  const answers = (await resolveName(questions[0]))?.answers ?? [];
  const SERVFAIL = 2;
  const flags = packet.RECURSION_AVAILABLE | (answers.length > 0 ? 0 : SERVFAIL);
  listener.send(packet.encode({ type: 'response', id, flags, questions, answers }), port, address);
});
