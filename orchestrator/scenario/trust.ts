import type { ZoneSet } from '../../zones/build.ts';
import type { ResolverDaemon, Scenario } from '../runner/scenario.ts';
import { rdata } from '../software/drivers/config-text.ts';

/** Gives all the text that can give a resolver a trust anchor. A build's own Lua may clear what its driver added. */
function textOf({ build, files, argv }: ResolverDaemon): string {
  const own = [...(build.config ?? []), ...Object.values(build.files ?? {})].join('\n');
  return /^\s*clear(TA|DS)\((['"]\.['"])?\)/m.test(own) ? own : [...Object.values(files), ...argv].join('\n');
}

/** Names the resolvers that were given no key that any of these versions of the root publishes. */
export function findUntrusting({ resolvers }: Scenario, versions: ZoneSet[]): string[] {
  const published = (versions[0]?.rootKeys ?? [])
    .filter(({ dnskey }) => / 257 /.test(dnskey.replace(/\s/g, ' ')))
    .map(({ dnskey, ds }) => ({ key: rdata(dnskey)[3], ds }))
    .filter(({ key }) => versions.some(({ zones }) => zones.some(({ text }) => text.includes(key))))
    .flatMap(({ key, ds }) => [key, /\w{40,}/.exec(ds)?.[0] ?? key]);
  const holdsOne = (text: string) => published.some((word) => text.includes(word.toLowerCase()));
  // A whole config holds twins of the lab's keys, perhaps only in its program.
  return resolvers
    .filter((one) => !one.build.rootFolder && !holdsOne(textOf(one).replace(/\s/g, '').toLowerCase()))
    .map(({ name }) => name);
}
