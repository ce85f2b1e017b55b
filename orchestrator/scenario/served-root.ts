import { unique } from '../../common/collections.ts';
import type { ZoneSet } from '../../zones/build.ts';
import type { ZoneChanges } from '../../zones/changes.ts';
import type { Action } from '../runner/actions/action.ts';
import { changesOfVersion, zonesOfLetter } from '../runner/root-zones.ts';
import type { Scenario } from '../runner/scenario.ts';
import type { Cell } from '../study/plan.ts';
import { givenAddresses } from './given-addresses.ts';
import { zonesOfCell } from './parts/root-lab.ts';
import { rootServerPool } from './parts/root-servers.ts';
import type { CasePlan } from './plan.ts';
import { lettersIn, revisionsOf, versionOf } from './revisions.ts';

/** The letters of a group always serve the same version, and share their servers. */
interface Group {
  letters: string[];
  prefix: string;
  servers: string[];
}

const published = new WeakMap<ZoneSet, string[]>();

/** Holds the root servers of one cell, which steps take from one state of the root's history to the next. */
export class ServedRoot {
  /** Each letter answers at these addresses. */
  readonly addresses: Record<string, string[]>;
  readonly #scenario: Scenario;
  readonly #cell: Cell;
  readonly #plan: CasePlan;
  readonly #sets: ZoneSet[];
  readonly #groups: Group[];
  #state = 0;

  /** Adds the servers to a scenario whose letters have none yet. `sets` has the zones of each revision. */
  constructor(scenario: Scenario, cell: Cell, plan: CasePlan, sets: ZoneSet[]) {
    const history = plan.state.root;
    [this.#scenario, this.#cell, this.#plan, this.#sets] = [scenario, cell, plan, sets];
    this.addresses = Object.fromEntries(
      Object.entries(lettersIn(history.newest)).map(([letter, own]) => [
        letter,
        [...own.real, ...own.alternative],
      ]),
    );
    // A signed root may give its servers addresses that no letter has had.
    const known = Object.values(this.addresses).flat();
    const given = plan.definition.signatures ? sets.flatMap(givenAddresses) : [];
    this.addresses.a?.push(...unique(given).filter((one) => !known.includes(one)));
    // Only a primary leaves the process id that a reload needs.
    const addSetup = rootServerPool(scenario, history.states.length > 1 ? { primary: { notify: [] } } : {});
    this.#groups = history.groups().map((letters, index) => {
      const [prefix, earlier] = [index === 0 ? '' : `letter-${letters[0]}/`, scenario.servers.length];
      for (const letter of letters) {
        const set = sets[history.version(history.states[0]?.[letter]).revision] as ZoneSet;
        const zones = zonesOfLetter(set, letter).map((zone) => ({
          ...zone,
          fileName: prefix + zone.fileName,
        }));
        const targets = (cell.server.letters[letter] ?? []).map((setup) => addSetup(setup, zones));
        if (targets.length > 0)
          scenario.gateway.routes.push({ addresses: this.addresses[letter] ?? [], targets });
      }
      const servers = scenario.servers.slice(earlier).flatMap(({ name, build }) => (build ? name : []));
      return { letters, prefix, servers };
    });
  }

  /** Gives the version that has the newest revision that any letter serves by now. */
  #newest() {
    const history = this.#plan.state.root;
    const revisionOf = (number: number) => history.version(number).revision;
    const served = Object.values(history.states[this.#state] ?? {});
    return versionOf(
      this.#plan,
      served.sort((a, b) => revisionOf(b) - revisionOf(a) || b - a)[0] ?? 0,
      this.#cell,
    );
  }

  /** Gives the addresses that the newest root zone so far gives its servers. */
  published(): string[] {
    const set = this.#sets[this.#newest().revision] as ZoneSet;
    const addresses = published.get(set) ?? givenAddresses(set);
    published.set(set, addresses);
    return addresses;
  }

  /** Signs the newest zones so far, with these changes in place of their own. */
  sign(change: (own: ZoneChanges) => ZoneChanges): Promise<ZoneSet> {
    const own = changesOfVersion(revisionsOf(this.#plan), this.#newest());
    return zonesOfCell(this.#cell, { ...own, ...change(own) });
  }

  /** Gives the action that has the servers load the zones of this state, if there is one. */
  moveTo(state: number | undefined): Action[] {
    if (state === undefined) return [];
    this.#state = state;
    const { states, newestAt } = this.#plan.state.root;
    const version = (number = 0) => versionOf(this.#plan, number, this.#cell);
    const loads = [
      ...this.#groups.map((group) => ({
        ...group,
        version: version(states[state]?.[group.letters[0] ?? '']),
      })),
      {
        servers: this.#scenario.servers.map(({ name }) => name),
        prefix: '',
        version: version(newestAt[state]),
      },
    ];
    if (this.#plan.definition.signatures)
      return loads.slice(0, -1).map(({ servers, prefix, version }) => ({
        ...{ kind: 'reload', round: state, servers },
        zones:
          this.#sets[version.revision]?.zones.map((zone) => ({
            ...zone,
            fileName: prefix + zone.fileName,
          })) ?? [],
      }));
    return [{ kind: 'publish', round: state, loads }];
  }
}
