import type { ProxyRule } from '../programs/proxy/rules.ts';
import type { ProxyConfig } from '../programs/proxy/serve.ts';
import type { Session } from './session.ts';

/** `addProxy` gives its daemon this name. */
export const PROXY = 'proxy';

const MAX_MESSAGE_BYTES = 65_535;

/**
 * Replaces the rules of the scenario's proxy, if any are given. Gives how many queries each rule has met since the
 * proxy started, by id. All cells in a lab share the proxy, so a scenario that calls this needs a lab of its own.
 */
export async function controlProxy(session: Session, rules?: ProxyRule[]): Promise<Record<string, number>> {
  const daemon = session.scenario.servers.find(({ name }) => name === PROXY);
  const { control }: Partial<ProxyConfig> = JSON.parse(daemon?.files['config.json'] ?? '{}');
  if (!control) throw new Error('The scenario has no proxy.');
  const text = JSON.stringify(rules ?? null);
  if (Buffer.byteLength(text) > MAX_MESSAGE_BYTES) throw new Error("The proxy's rules take more than 64 kB.");
  return JSON.parse(await session.client.call('control', { ...control, text }, session.signal));
}
