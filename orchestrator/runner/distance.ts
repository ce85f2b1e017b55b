import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import type { Message } from '../../analysis/capture/message.ts';
import { count } from '../../common/count.ts';
import { ROOT_ADDRESSES } from '../../zones/addresses.ts';
import { compileNative } from '../host/native.ts';
import {
  type DelayPath,
  type Delays,
  relayEnd,
  renderDelayPath,
  renderDelayRules,
  renderDelays,
} from '../lab/delay/delay-path.ts';
import { GATEWAY } from '../lab/lab.ts';
import { LAB_DIR } from '../paths.ts';
import type { Command } from './launcher.ts';
import { type DelayPeriod, findWrongDelay, measureRoundTrips, type RoundTrip } from './round-trips.ts';
import type { Session } from './session.ts';

/** The relay is static, so that it runs on a VM whatever C library that has. */
const compileRelay = () => compileNative('orchestrator/lab/delay/relay.c', ['-static']);

const distances = new WeakMap<Session, Distance>();

/** Holds one cell's packets back, and remembers by how much. */
class Distance {
  readonly periods: DelayPeriod[] = [];
  readonly #trips: RoundTrip[] = [];
  readonly #session: Session;
  readonly #path: DelayPath;
  #relay?: Command;
  #lost = 0;
  #onSet = (_time: number) => {};
  #stopping = false;

  constructor(session: Session) {
    const { slot, hosts } = session.scenario;
    const sources = hosts.flatMap(({ network, addresses }) => (network === 'resolvers' ? addresses : []));
    this.#session = session;
    this.#path = { number: slot?.index ?? 0, sources };
  }

  /** Does nothing in a scenario that never delays a packet. */
  async start(): Promise<void> {
    const session = this.#session;
    if (session.scenario.rootDelay === undefined) return;
    const [end, code] = [relayEnd(this.#path), await compileRelay()];
    const program = `${LAB_DIR}/.${end}`;
    const install = ['set -e', `cat >${program}`, `chmod +x ${program}`, renderDelayPath(this.#path)];
    await session.run(GATEWAY, install.join('\n'), Readable.from([code]));

    if (this.#stopping) return;
    const relay = session.spawn(GATEWAY, `exec ${program} ${end}`);
    this.#relay = relay;
    void relay.ended.then(({ code, stderr }) => {
      if (this.#stopping) return;
      session.fail(new Error(`The relay that delays packets ended with exit code ${code}. ${stderr}`.trim()));
    });
    createInterface(relay.stdout).on('line', (line) => {
      const [word, number] = line.split(' ');
      if (word === 'set') this.#onSet(Number(number));
      else this.#lost = Number(number);
    });
    await this.set({});
  }

  /** Puts these delays in force, on top of the cell's own. */
  async set(added: Delays): Promise<void> {
    const { rootDelay = 0, record } = this.#session.scenario;
    const delays = { ...added };
    for (const { real, alternative } of Object.values(record.letters ?? ROOT_ADDRESSES))
      for (const address of [...real, ...alternative]) delays[address] = rootDelay + (added[address] ?? 0);
    const changing = await this.#session.until(
      new Promise<number>((resolve) => {
        this.#onSet = resolve;
        this.#relay?.stdin.write(renderDelays(delays));
      }),
    );
    const rules = renderDelayRules(this.#path, delays);
    const from = Number(await this.#session.run(GATEWAY, 'nft -f - && date +%s.%6N', rules));
    // The capture is in lab time.
    const offset = this.#session.time?.offset ?? 0;
    this.periods.push({ changing: changing + offset, from: from + offset, delays });
  }

  /** Takes the capture's messages, at once or a stretch at a time. */
  observe(messages: Message[]): void {
    if (!this.#relay) return;
    for (const trip of measureRoundTrips(messages, this.periods)) this.#trips.push(trip);
  }

  async stop(): Promise<void> {
    if (!this.#stopping) this.#relay?.stdin.end();
    this.#stopping = true;
    await this.#relay?.ended;
  }

  /** Says, after `stop`, how the path differed from what was asked for. */
  findFault(): string | undefined {
    if (this.#lost > 0) return `the relay that delays packets lost ${count(this.#lost, 'packet')}`;
    return findWrongDelay(this.#trips, this.#session.slowness);
  }
}

export function distanceOf(session: Session): Distance {
  const distance = distances.get(session) ?? new Distance(session);
  distances.set(session, distance);
  return distance;
}
