import type { Listener } from '../../analysis/capture/dissector.ts';
import type { Message, NetworkEvent } from '../../analysis/capture/message.ts';
import { both } from '../../common/address-pair.ts';
import type { SupportingDaemon } from './scenario.ts';

/** A resolver whose query got no response may try again. After this long without a packet, it has given up. */
const PATIENCE_MS = 3000;

/** What a connection that is being opened waits for. */
const CONNECTION = 'tcp';

interface State {
  lastPacket: number;
  /** The questions that it has put to servers, and that none has answered. */
  open: Set<string>;
}

/** Follows the capture, to tell which resolvers are in the middle of something. */
export class Activity implements Listener {
  readonly #byName = new Map<string, State>();
  readonly #byAddress = new Map<string, State>();

  constructor(resolvers: Pick<SupportingDaemon, 'name' | 'address'>[]) {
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
    if (!response) open?.add(`${name} ${type}`);
    else open?.delete(`${name} ${type}`);
    if (transport === 'tcp') open?.delete(CONNECTION);
  }

  event({ kind, source }: NetworkEvent): void {
    if (kind === 'tcp-syn') this.#byAddress.get(source)?.open.add(CONNECTION);
  }

  /** Whether it has talked with a server since this time, or may be waiting for one. */
  isBusy(resolver: string, since: number, now = performance.now()): boolean {
    const state = this.#byName.get(resolver);
    if (!state) return false;
    if (now - state.lastPacket > PATIENCE_MS) state.open.clear();
    return state.lastPacket >= since || state.open.size > 0;
  }
}
