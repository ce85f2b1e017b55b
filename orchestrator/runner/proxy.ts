import type { ProxyRule, RuleCounts } from '../programs/proxy/rules.ts';
import type { ProxyConfig } from '../programs/proxy/serve.ts';
import type { Session } from './session.ts';

/** `addProxy` gives its daemon this name. */
export const PROXY = 'proxy';

const MAX_MESSAGE_BYTES = 65_535;

export const fitsControlMessage = (rules: ProxyRule[]): boolean =>
  Buffer.byteLength(JSON.stringify(rules)) <= MAX_MESSAGE_BYTES;

/**
 * Replaces the rules of the scenario's proxy, if any are given. Gives how many queries each rule has met since the
 * proxy started, by id. All cells in a lab share the proxy, so a scenario that calls this needs a lab of its own.
 */
export async function controlProxy(session: Session, rules?: ProxyRule[]): Promise<RuleCounts> {
  const daemon = session.scenario.servers.find(({ name }) => name === PROXY);
  const { control }: Partial<ProxyConfig> = JSON.parse(daemon?.files['config.json'] ?? '{}');
  if (!control) throw new Error('The scenario has no proxy.');
  const text = JSON.stringify(rules ?? null);
  return JSON.parse(await session.client.call('control', { ...control, text }, session.signal));
}
