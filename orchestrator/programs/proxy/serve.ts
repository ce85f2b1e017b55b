import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect, createServer, isIPv6, type Socket } from 'node:net';
import { decode } from '../dns/message.ts';
import { framed, onFrame } from '../dns/transport.ts';
import type { Endpoint, Exchange, Next } from './exchange.ts';
import { type ProxyRule, RuleSet } from './rules.ts';
import { openUdpRelay } from './udp-relay.ts';

export interface Listener extends Endpoint {
  /** The address that the gateway translates to `host`, if rules know the listener by that. */
  publicAddress?: string;
  upstream: Endpoint;
}

export interface ProxyConfig {
  listeners: Listener[];
  rules: ProxyRule[];
  /** Each TCP message to it is JSON: new rules, or null to keep them. The response holds the counts. */
  control?: Endpoint;
}

type Handle = (
  arrival: Pick<Exchange, 'wire' | 'client' | 'transport' | 'reply' | 'reset'>,
  forward: Next,
) => Promise<unknown>;

const report = ({ upstream }: Listener, error: Error) =>
  console.error(`upstream ${upstream.host} port ${upstream.port}: ${error.message}`);

async function listenUdp(listener: Listener, handle: Handle) {
  const upstream = await openUdpRelay(listener.upstream, (error) => report(listener, error));
  const socket = createSocket(isIPv6(listener.host) ? 'udp6' : 'udp4', (wire, { address, port }) => {
    const reply = (response: Buffer) => socket.send(response, port, address, () => {});
    handle({ wire, client: address, transport: 'udp', reply }, upstream.ask).catch((error) =>
      report(listener, error),
    );
  }).on('close', upstream.close);
  await once(socket.bind(listener.port, listener.host), 'listening');
  return socket;
}

/** Each connection has its own to the real server, and ends with it. So idle limits and transfers are the real ones. */
function relayTcp(client: Socket, listener: Listener, handle: Handle): void {
  const upstream = connect({ ...listener.upstream, noDelay: true });
  // Queries are taken in turn, and the end of either side waits for those before it.
  let turn: Promise<unknown> = Promise.resolve();
  const inTurn = (step: () => unknown) => {
    turn = turn.then(step).catch((error: Error) => {
      report(listener, error);
      client.destroy();
    });
  };
  const reply = (response: Buffer) => void client.write(framed(response));
  const repliesById = new Map<string, Exchange['reply']>();
  const forward: Next = (exchange) => {
    repliesById.set(exchange.wire.toString('hex', 0, 2), exchange.reply);
    upstream.write(framed(exchange.wire));
  };
  onFrame(upstream, (response) => (repliesById.get(response.toString('hex', 0, 2)) ?? reply)(response));
  upstream
    .on('error', (error) => report(listener, error))
    .on('close', () => inTurn(() => client.destroySoon()));
  const reset = () => void client.resetAndDestroy();
  const arrival = { client: client.remoteAddress ?? '', transport: 'tcp' as const, reply, reset };
  onFrame(client, (wire) => inTurn(() => handle({ ...arrival, wire }, forward)));
  client.on('end', () => inTurn(() => upstream.end())).on('close', () => upstream.destroy());
}

function serveControl(client: Socket, rules: RuleSet): void {
  onFrame(client, (request) => {
    const replacement = JSON.parse(request.toString());
    if (replacement) rules.replace(replacement);
    client.end(framed(Buffer.from(JSON.stringify(rules.counts))));
  });
}

async function listenTcp({ host, port }: Endpoint, accept: (client: Socket) => void) {
  const server = createServer({ noDelay: true, allowHalfOpen: true }, (client) =>
    accept(client.on('error', () => {})),
  );
  await once(server.listen(port, host), 'listening');
  return server;
}

/** Listens on every address, and gives a function that stops. TCP and then the control port come last, as signs of readiness. */
export async function serve({ listeners, control, ...config }: ProxyConfig): Promise<() => void> {
  const rules = new RuleSet();
  rules.replace(config.rules);
  const handlerOf =
    ({ host, publicAddress: address = host, upstream }: Listener): Handle =>
    async (arrival, forward) =>
      rules.apply({ ...arrival, address, upstream, query: decode(arrival.wire) }, forward);
  const sockets = [
    ...(await Promise.all(listeners.map((one) => listenUdp(one, handlerOf(one))))),
    ...(await Promise.all(
      listeners.map((one) => listenTcp(one, (client) => relayTcp(client, one, handlerOf(one)))),
    )),
    ...(control ? [await listenTcp(control, (client) => serveControl(client, rules))] : []),
  ];
  return () => {
    for (const socket of sockets) socket.close();
  };
}
