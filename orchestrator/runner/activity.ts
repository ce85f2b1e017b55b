import type { Listener } from '../../analysis/capture/dissector.ts';
import type { Message, NetworkEvent } from '../../analysis/capture/message.ts';
import { both } from '../../common/address-pair.ts';
import type { SupportingDaemon } from './scenario.ts';

/** A resolver whose query got no response may try again. After this long without a packet, it has given up. */
const PATIENCE_MS = 3000;

/** This stands among the open questions for a TCP connection that is being opened. */
const CONNECTION = 'tcp';

interface State {
  lastPacket: number;
  /** The resolver has put these questions to servers, and none has answered. */
  open: Set<string>;
}

/** Follows the capture, to tell which resolvers are in the middle of something. */
export class Activity implements Listener {
  readonly #byName = new Map<string, State>();
  readonly #byAddress = new Map<string, State>();
  readonly #servers: Set<string>;

  /** `servers` are all the addresses at which something in the lab can answer. */
  constructor(resolvers: Pick<SupportingDaemon, 'name' | 'address'>[], servers: string[]) {
    this.#servers = new Set(servers);
    for (const { name, address } of resolvers) {
      const state = { lastPacket: -Infinity, open: new Set<string>() };
      this.#byName.set(name, state);
      for (const own of both(address)) this.#byAddress.set(own, state);
    }
  }

  notice(resolver: string, now = performance.now()): void {
    const state = this.#byName.get(resolver);
    if (state) state.lastPacket = now;
  }

  message({ response, source, destination, name, type, transport }: Message): void {
    const open = this.#byAddress.get(response ? destination : source)?.open;
    if (response) open?.delete(`${name} ${type}`);
    // A query to a server that the lab lacks fails whether we wait or not. But a resolver that asks
    // about the root at a dead address of its hints will try another, which may answer.
    else if (this.#servers.has(destination) || name === '.') open?.add(`${name} ${type}`);
    if (transport === 'tcp') open?.delete(CONNECTION);
  }

  event({ kind, source, destination }: NetworkEvent): void {
    if (kind === 'tcp-syn' && this.#servers.has(destination))
      this.#byAddress.get(source)?.open.add(CONNECTION);
  }

  /** Tells whether the resolver has talked with a server since this time, or may be waiting for one. */
  isBusy(resolver: string, since: number, now = performance.now()): boolean {
    const state = this.#byName.get(resolver);
    if (!state) return false;
    if (now - state.lastPacket > PATIENCE_MS) state.open.clear();
    return state.lastPacket >= since || state.open.size > 0;
  }
}
