import { renderGatewayRules } from '../lab/gateway-rules.ts';
import type { Backend, Lab, LabPlan } from '../lab/lab.ts';
import { startDaemons } from './daemons.ts';
import { awaitServers } from './readiness.ts';
import { allDaemons, folderOf, type Scenario, withUpstreams } from './scenario.ts';
import { Session } from './session.ts';

/** A lease is one cell's use of a lab that is up. */
export interface LabLease {
  lab: Lab;
  /** Aborts if a server fails, or the command is interrupted. */
  signal: AbortSignal;
  serversReady: Promise<void>;
  /** Throws if a server has died so far. */
  checkServers(): Promise<void>;
  /** The last cell to leave takes the lab down, unless it is sound and more are to come. */
  leave(): Promise<void>;
}

interface Instance {
  opening: Promise<{ session: Session; ready: Promise<void> }>;
  leases: number;
  failed?: boolean;
}

function watchInstance(opening: Instance['opening']): Instance {
  const instance: Instance = { opening, leases: 0 };
  const fail = () => {
    instance.failed = true;
  };
  opening.then(({ session }) => session.signal.addEventListener('abort', fail), fail);
  return instance;
}

function planLab([first, ...others]: [Scenario, ...Scenario[]]): LabPlan {
  const daemons = [...allDaemons(first), ...others.flatMap(({ resolvers }) => withUpstreams(resolvers))];
  const files = daemons.flatMap((daemon) =>
    Object.entries({ log: '', ...daemon.files }).map(([name, text]) => [`${folderOf(daemon)}/${name}`, text]),
  );
  return {
    hosts: [
      ...first.hosts,
      ...others.flatMap(({ hosts }) => hosts.filter(({ network }) => network === 'resolvers')),
    ],
    files: { ...first.files, ...Object.fromEntries(files) },
    gatewayRules: renderGatewayRules(first.gateway),
  };
}

async function startServers(session: Session): Promise<void> {
  for (const wave of [false, true]) {
    const servers = session.scenario.servers.filter(({ dependent = false }) => dependent === wave);
    startDaemons(session, servers);
    await awaitServers(session, servers);
  }
}

const takeDown = (session: Session) => Promise.all([session.stopDaemons(), session.lab.close()]);

/**
 * A shared lab has the hosts and servers of one cell, or of several repeats of it. Each repeat has
 * a resolvers' host, addresses and a capture of its own, so no server has met its resolvers before.
 */
export class SharedLab {
  readonly #scenarios: [Scenario, ...Scenario[]];
  readonly #backend: Backend;
  readonly #signal: AbortSignal;
  #toCome: number;
  #current?: Instance;

  constructor(scenarios: [Scenario, ...Scenario[]], backend: Backend, signal: AbortSignal) {
    this.#scenarios = scenarios;
    this.#toCome = scenarios.length;
    this.#backend = backend;
    this.#signal = signal;
  }

  async #open() {
    const lab = await this.#backend.open(planLab(this.#scenarios));
    const session = new Session(lab, this.#scenarios[0], this.#backend.slowness, this.#signal);
    const ready = startServers(session);
    ready.catch((error) => session.fail(error));
    return { session, ready };
  }

  /** Takes it down if it is waiting for cells, which will not come. */
  async close(): Promise<void> {
    const idle = this.#current;
    this.#current = undefined;
    if (idle?.leases === 0) await takeDown((await idle.opening).session);
  }

  /** Brings the lab up, unless it is up and sound. */
  async enter(): Promise<LabLease> {
    this.#toCome--;
    if (this.#current?.failed) await this.close();
    this.#current ??= watchInstance(this.#open());
    const current = this.#current;
    current.leases++;
    const { session, ready } = await current.opening;
    return {
      lab: session.lab,
      signal: session.signal,
      serversReady: ready,
      checkServers: () => session.settled(),
      leave: async () => {
        if (--current.leases > 0) return;
        if (this.#current !== current) await takeDown(session);
        else if (current.failed || this.#toCome === 0) await this.close();
      },
    };
  }
}
