// The rules of `misbehave` steps act through the one proxy.

import { NOBODY } from '../../analysis/expectations/details.ts';
import { unique } from '../../common/collections.ts';
import { InputError } from '../../common/input-error.ts';
import type { Definition } from '../definition/definition.ts';
import type { ProxyRule } from '../programs/proxy/rules.ts';
import { fitsControlMessage } from '../runner/proxy.ts';
import type { Scenario } from '../runner/scenario.ts';
import type { Cell } from '../study/plan.ts';
import { addResolver } from './parts/compose.ts';
import { COPY_ADDRESSES } from './parts/copy-host.ts';
import { addProxy } from './parts/proxy.ts';
import type { Rule } from './steps/context.ts';
import { rulesOf } from './steps/misbehave.ts';

/** The resolver of `as: resolver` has this name. */
const PROVIDER = 'provider';

export const needsProvider = (definition: Definition): boolean => rulesOf(definition).some(({ as }) => as);

/** Adds the proxy, the strangers and the provider's resolver, if there are rules. Gives the strangers' addresses. */
export function addInterference(
  scenario: Scenario,
  cell: Cell,
  definition: Definition,
  roots: string[],
): string[] {
  const rules = rulesOf(definition);
  if (rules.length === 0) return [];
  const { routes } = scenario.gateway;
  const routed = routes.flatMap(({ addresses }) => addresses);
  const listed = rules.flatMap(({ addresses }) => (Array.isArray(addresses) ? addresses : []));
  const strangers = unique(listed).filter((one) => !routed.includes(one));
  const { targets = [] } = routes.find(({ addresses }) => addresses.some((one) => roots.includes(one))) ?? {};
  if (strangers.length > 0) routes.push({ addresses: strangers, targets });
  // All letters go through the proxy, or resolvers would prefer those that its delay spares.
  const isWide = rules.some(({ addresses }) => addresses === 'every-server');
  // The copy host also serves HTTPS, which the proxy does not pass on.
  const proxied = isWide ? routed.filter((one) => !COPY_ADDRESSES.includes(one)) : roots;
  addProxy(scenario, [...proxied, ...listed], renderRules(scenario, [], strangers), true);
  scenario.lossy ||=
    strangers.length > 0 || rules.some(({ edns, tcp, as }) => edns === 'dropped' || tcp || as);
  const { forwarder: packaged } = cell.software.extra;
  if (packaged && needsProvider(definition)) {
    addResolver(scenario, packaged, { name: PROVIDER, validate: false, trustAnchor: [], config: 'stock' });
    scenario.record.notes.push(
      `The resolver that answered in the servers' place was ${packaged.id}, without validation.`,
    );
  }
  return strangers;
}

/** Gives the proxy's rules for those in force. Of two that would answer, the later does. */
export function renderRules(
  { supporting }: Scenario,
  rules: (Omit<Rule, 'addresses'> & { addresses: string[] })[],
  strangers: string[],
): ProxyRule[] {
  const provider = supporting.find(({ name }) => name === PROVIDER)?.address[4];
  const silent = strangers.filter((one) => !rules.some(({ addresses }) => addresses.includes(one)));
  const rendered: ProxyRule[] = [
    // A stranger's address is silent while no rule lists it.
    { id: NOBODY, match: { addresses: silent }, action: { kind: 'drop' } },
    ...rules
      .toReversed()
      .flatMap(({ text, addresses, effects }) =>
        effects.map((effect) => ({ ...effect, id: text, addresses })),
      )
      .sort((a, b) => a.rank - b.rank)
      .map(({ id, addresses, match, action }) => ({
        id,
        match: { ...match, addresses, exceptClient: provider },
        action:
          action.kind === 'recurse' ? { ...action, resolver: { host: provider ?? '', port: 53 } } : action,
      })),
  ];
  if (fitsControlMessage(rendered)) return rendered;
  throw new InputError(
    'The rules of "misbehave" that are in force at one time take more than 64 kB. Give fewer.',
  );
}
