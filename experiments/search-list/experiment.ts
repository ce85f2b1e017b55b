import { quoteAll } from '../../common/shell-quote.ts';
import type { Definition } from '../../orchestrator/definition/definition.ts';
import { GATEWAY } from '../../orchestrator/lab/lab.ts';
import { type Action, runScript } from '../../orchestrator/runner/actions/action.ts';
import type { ResolverDaemon } from '../../orchestrator/runner/scenario.ts';
import { compileDefinition } from '../../orchestrator/scenario/compile.ts';
import type { Experiment } from '../../orchestrator/scenario/experiment.ts';
import { addResolver } from '../../orchestrator/scenario/parts/compose.ts';
import { addForwarder } from '../../orchestrator/scenario/parts/forwarder.ts';
import { resolverOptions, zonesOfCell } from '../../orchestrator/scenario/parts/root-lab.ts';
import type { Build } from '../../orchestrator/software/build.ts';
import type { ResolverOptions } from '../../orchestrator/software/drivers/driver.ts';
import { dnsmasq, glibc, onStubHost, systemdResolved } from '../../orchestrator/software/drivers/stubs.ts';
import { buildFromSuite } from '../../orchestrator/software/unpack.ts';
import { HELPER_ADDRESSES, labAddresses } from '../../zones/addresses.ts';
import { rootNames } from '../../zones/scheme.ts';
import { type Lookup, reportName, type SearchDetails } from './analyze.ts';

const STUBS = [glibc, dnsmasq, systemdResolved];
const DOMAIN = 'corp.example';
const [IMPOSTOR] = labAddresses(66);
const [WEB] = labAddresses(42);
const KDIG = 'kdig +retry=0 +timeout=5 +noidn';

/** `no-search` is the control. Kubernetes sets `ndots:5` in every pod. */
const CASES: Record<string, Pick<ResolverOptions, 'search' | 'ndots'>> = {
  search: { search: DOMAIN, ndots: undefined },
  'search-ndots5': { search: DOMAIN, ndots: 5 },
  'no-search': { search: undefined, ndots: undefined },
};

/** Each root server's name has a twin under the search domain. The stubs' lookups are not steps of a file. */
const define = (names: string[]): Definition => ({
  title: 'Search lists',
  zones: {
    [DOMAIN]: { records: [`www A ${WEB}`, ...names.map((name) => `${name}${DOMAIN}. A ${IMPOSTOR}`)] },
    'bogus.example': { records: `www A ${WEB}`, signing: 'bogus' },
  },
  steps: [],
});

/**
 * An application on each stub's host calls getaddrinfo, and then sends a query to the address that it
 * got, or to the helper host if it got none. So the capture shows where each lookup led.
 */
function lookUp({ host, name: resolver }: ResolverDaemon, names: Record<Lookup, string>): Action {
  // Status 2 is a name that was not found.
  const lines = Object.entries(names).map(
    ([lookup, name]) => `found=$(program ${quoteAll([name])}) || [ $? = 2 ] || exit 1
      set -- $found ${HELPER_ADDRESSES[0]}
      ${KDIG} @$1 -q ${reportName(lookup as Lookup)} -t TXT >/dev/null 2>&1 || true`,
  );
  const program = { resolver, argv: onStubHost(['getent', 'ahostsv4']) };
  return { ...runScript(host, lines.join('\n')), seconds: 120, program };
}

function askDirectly({ address }: ResolverDaemon, name: string): Action {
  const queries = ['A', 'DNSKEY'].map((type) => quoteAll([`@${address[4]}`, '-q', name, '-t', type]));
  return runScript(
    GATEWAY,
    queries.map((query) => `${KDIG} +ignore ${query} >/dev/null 2>&1 || true`).join('\n'),
  );
}

/** This follows the 2023 study's section on search lists. Only a scheme's first name is looked up, for IPv4. */
export const experiment: Experiment = {
  id: 'search-list',
  summary: "whether a stub resolver's search list captures lookups of the root servers' names",
  defaults: { server: 'k-nsd', resolver: 'unbound' },
  cases: Object.keys(CASES),
  size: () => ({ seconds: 2 }),
  async software(study) {
    const chosen = study.resolvers.at(-1);
    if (!chosen) throw new Error('The stub resolvers need a recursive resolver to ask.');
    const upstream = await chosen.provide();
    console.error(`The stub resolvers ask ${upstream.id}.`);
    const resolvers = await Promise.all(STUBS.map((stub) => buildFromSuite(stub, console.error)));
    return { resolvers, extra: { upstream } };
  },
  async buildScenario(cell) {
    const names = rootNames(cell.scheme);
    const [name = ''] = names;
    const scenario = await compileDefinition(define(names), {
      ...cell,
      software: { ...cell.software, resolvers: [] },
    });
    const zones = await zonesOfCell(cell, scenario.root?.revisions[0]);
    const helper = scenario.gateway.routes.find(({ addresses }) =>
      addresses.includes(HELPER_ADDRESSES[0] ?? ''),
    );
    helper?.addresses.push(IMPOSTOR, WEB);
    Object.assign(scenario.record.others, { impostor: [IMPOSTOR], www: [WEB] });

    const build = cell.software.extra.upstream as Build;
    // It does not validate, so a bogus answer that is refused was refused by the stub.
    const options = { ...resolverOptions(scenario, cell, zones), name: 'upstream', validate: false };
    const upstream = addForwarder(scenario, build, options);
    const settings = CASES[cell.case ?? ''] as (typeof CASES)[string];
    for (const stub of cell.software.resolvers)
      addResolver(scenario, stub, {
        ...settings,
        forApplications: true,
        forwardTo: upstream,
        trustAnchor: zones.trustAnchor,
      });

    const listening = scenario.resolvers.filter(({ listens = true }) => listens);
    const signed = `www.${DOMAIN}.`;
    const lookups = {
      first: signed,
      bare: name.slice(0, -1),
      dotted: name,
      signed,
      bogus: 'www.bogus.example.',
    };
    scenario.actions = [
      ...scenario.resolvers.map((stub) => lookUp(stub, lookups)),
      ...listening.map((stub) => askDirectly(stub, name)),
    ];
    scenario.record.details = { name, listening: listening.map((stub) => stub.name) } satisfies SearchDetails;
    scenario.record.notes.push(`The stub resolvers asked ${build.id}, with its validation off.`);
    return scenario;
  },
};
