import { typeNumber } from '../../../analysis/capture/types.ts';
import { nameKey, parseName } from '../dns/message.ts';
import { act, type ProxyAction } from './actions/index.ts';
import type { Exchange, Next } from './exchange.ts';

/** A query must meet every condition that is given. */
export interface Match {
  /** The addresses that clients ask, in their canonical form. */
  addresses?: string[];
  names?: string[];
  type?: string;
  transport?: 'udp' | 'tcp';
  /** Of one client's matching queries for one name, only this one meets the rule. The first is 1. */
  nth?: number;
}

export interface ProxyRule {
  /** The rule's queries are counted under this id. */
  id: string;
  match?: Match;
  action: ProxyAction;
}

/** A host's IPv4 and IPv6 addresses in the lab end in the same number, so they count as one client. */
const hostNumber = (address: string) => address.split(/[.:]/).at(-1);

/** The rules in force. A query meets them in order, until one of them does not pass it on. */
export class RuleSet {
  /** How many queries each rule has met, by id. A rule that is replaced or removed keeps its count. */
  readonly counts = new Map<string, number>();
  readonly #seen = new Map<string, number>();
  #rules: (ProxyRule & { names?: Set<string> })[] = [];

  replace(rules: ProxyRule[]): void {
    const keysOf = (names?: string[]) => names && new Set(names.map((name) => nameKey(parseName(name))));
    this.#rules = rules.map((rule) => ({ ...rule, names: keysOf(rule.match?.names) }));
    for (const { id } of rules) this.counts.set(id, this.counts.get(id) ?? 0);
  }

  #matches({ id, match = {}, names }: ProxyRule & { names?: Set<string> }, exchange: Exchange): boolean {
    const question = exchange.query?.questions[0];
    const name = question && nameKey(question.name);
    if (match.addresses && !match.addresses.includes(exchange.address)) return false;
    if (match.transport && match.transport !== exchange.transport) return false;
    if (match.type && typeNumber(match.type) !== question?.type) return false;
    if (names && (name === undefined || !names.has(name))) return false;
    if (!match.nth) return true;
    const key = JSON.stringify([id, hostNumber(exchange.client), name]);
    return increment(this.#seen, key) === match.nth;
  }

  apply(exchange: Exchange, forward: Next, rules = this.#rules): unknown {
    const index = rules.findIndex((rule) => this.#matches(rule, exchange));
    const rule = rules[index];
    if (!rule) return forward(exchange);
    increment(this.counts, rule.id);
    return act(rule.action, exchange, (passed) => this.apply(passed, forward, rules.slice(index + 1)));
  }
}

const increment = (counts: Map<string, number>, key: string) =>
  counts.set(key, (counts.get(key) ?? 0) + 1).get(key);
