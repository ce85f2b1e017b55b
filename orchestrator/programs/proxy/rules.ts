import { createHash } from 'node:crypto';
import { typeNumber } from '../../../analysis/capture/types.ts';
import { hostNumber } from '../../../common/address-pair.ts';
import { increment } from '../../../common/collections.ts';
import { isBelow, nameKey, parseName, TYPE } from '../dns/message.ts';
import { act, type ProxyAction } from './actions/index.ts';
import type { Exchange, Next } from './exchange.ts';

/** A query must meet every condition that is given. */
export interface Match {
  /** The addresses that clients ask, in their canonical form. */
  addresses?: string[];
  names?: string[];
  /** The query is for this name, or for one below it. */
  below?: string;
  type?: string;
  transport?: 'udp' | 'tcp';
  edns?: true;
  /** This share of the queries meets the rule, from 0 to 1. Rules with one id pick the same queries. */
  share?: number;
  /** The queries of the client at this address pass the rule. */
  exceptClient?: string;
  /** Of one client's matching queries for one name, only this one meets the rule. The first is 1. */
  nth?: number;
}

export interface ProxyRule {
  /** A query counts once for each id, however many rules with that id it meets. */
  id: string;
  match?: Match;
  action: ProxyAction;
}

/** The counts say how many queries each rule has met, by its id and then by the client's `hostNumber`. */
export type RuleCounts = Record<string, Record<string, number>>;

/** Gives a number from 0 to 1. It is as random as the query's id. */
const draw = (id: string, wire: Buffer) =>
  createHash('sha256').update(id).update(wire).digest().readUInt32BE() / 2 ** 32;

/** The rules in force. A query meets them in order, until one of them does not pass it on. */
export class RuleSet {
  /** A rule that is replaced or removed keeps its counts. */
  readonly counts: RuleCounts = {};
  readonly #seen: Record<string, number> = {};
  #rules: (ProxyRule & { names?: Set<string> })[] = [];

  replace(rules: ProxyRule[]): void {
    const keysOf = (names?: string[]) => names && new Set(names.map((name) => nameKey(parseName(name))));
    this.#rules = rules.map((rule) => ({ ...rule, names: keysOf(rule.match?.names) }));
    for (const { id } of rules) this.counts[id] ??= {};
  }

  #matches({ id, match = {}, names }: ProxyRule & { names?: Set<string> }, exchange: Exchange): boolean {
    const question = exchange.query?.questions[0];
    const name = question && nameKey(question.name);
    const client = hostNumber(exchange.client);
    if (match.addresses && !match.addresses.includes(exchange.address)) return false;
    if (match.exceptClient && hostNumber(match.exceptClient) === client) return false;
    if (match.transport && match.transport !== exchange.transport) return false;
    if (match.edns && !exchange.query?.additional.some(({ type }) => type === TYPE.OPT)) return false;
    if (match.type && typeNumber(match.type) !== question?.type) return false;
    if (names && (name === undefined || !names.has(name))) return false;
    if (match.below && !(question && isBelow(question.name, parseName(match.below)))) return false;
    if (match.share !== undefined && draw(id, exchange.wire) >= match.share) return false;
    return !match.nth || increment(this.#seen, JSON.stringify([id, client, name])) === match.nth;
  }

  apply(exchange: Exchange, forward: Next, rules = this.#rules, met: string[] = []): unknown {
    const index = rules.findIndex((rule) => this.#matches(rule, exchange));
    const rule = rules[index];
    if (!rule) return forward(exchange);
    if (!met.includes(rule.id)) increment(this.counts[rule.id] ?? {}, hostNumber(exchange.client));
    const next: Next = (passed) => this.apply(passed, forward, rules.slice(index + 1), [...met, rule.id]);
    return act(rule.action, exchange, next);
  }
}
