import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { sha256 } from '../common/digest.ts';
import { makeOnce } from './cache.ts';
import type { Denial, ZoneChanges } from './changes.ts';
import type { Key } from './keys.ts';
import { ldns } from './ldns.ts';

export type Validity = 'current' | 'future';

const DAY = 86400;

/** Zones are signed anew in each period, so a signature always has far longer to live than any TTL. */
const PERIOD = 30 * DAY;

/** These are days from the start of the period. */
const WINDOWS: Record<Validity, { inception: number; expiration: number }> = {
  current: { inception: -30, expiration: 2 * 365 },
  future: { inception: 5 * 365, expiration: 7 * 365 },
};

/** NSEC3 gets no salt and no extra iterations, as RFC 9276 advises. */
const DENIAL = { nsec: [], nsec3: ['-n', '-t', '0'], 'nsec3-opt-out': ['-n', '-t', '0', '-p'] };

/** The period before this one stays, for a process that is reading from it. */
async function dropOldPeriods(dir: string, period: number): Promise<void> {
  const old = (await readdir(dir)).filter((name) => Number(name) < period - 1);
  await Promise.all(old.map((name) => rm(join(dir, name), { recursive: true, force: true })));
}

/** The real root's signatures last this many seconds. They are valid from an hour before they are made. */
const LIFETIMES = { keys: 21 * DAY, others: 13 * DAY, before: 3600 };

interface Unsigned {
  origin: string;
  text: string;
  keys: Key[];
  denial: Denial;
}

interface SignOptions {
  validity: Validity;
  cacheDir: string;
  changes?: ZoneChanges;
}

const currentPeriod = () => Math.floor(Date.now() / 1000 / PERIOD);

async function runSigner(zone: Unsigned, flags: string[], cacheDir: string): Promise<string> {
  const args = ['-o', zone.origin, ...flags, ...DENIAL[zone.denial]];
  const signers = zone.keys.filter((key) => key.signs);
  // Without -d, ldns would publish every key that signs.
  if (signers.some(({ published = true }) => !published)) args.push('-d');
  const digest = sha256(JSON.stringify([args, signers.map((key) => key.dnskey)]) + zone.text);

  const period = currentPeriod();
  const dir = join(cacheDir, 'signed', String(period), digest);
  await makeOnce(dir, async (cwd) => {
    await writeFile(join(cwd, 'unsigned'), zone.text);
    await ldns('signzone', [...args, '-f', 'zone', 'unsigned', ...signers.map((key) => key.path)], { cwd });
    await rm(join(cwd, 'unsigned'));
    await dropOldPeriods(join(cacheDir, 'signed'), period);
  });
  return readFile(join(dir, 'zone'), 'utf8');
}

const APEX_KEYS = /^\.\s+\d+\s+IN\s+(SOA|DNSKEY)\s.*\n/gm;
const KEY_SIGNATURES = /(^\.\t\d+\tIN\tRRSIG\tDNSKEY .*\n)+/m;

/** Signs the text of a zone that already holds its DNSKEY records. */
export async function signZone(zone: Unsigned, options: SignOptions): Promise<string> {
  const { validity, cacheDir, changes: { signedAt, zonemd } = {} } = options;
  const isRoot = zone.origin === '.';
  const sign = (text: string, [from, to]: number[], flags: string[] = []) =>
    runSigner({ ...zone, text }, ['-i', String(from), '-e', String(to), ...flags], cacheDir);
  const digestFlags = isRoot && zonemd ? ['-z', 'simple:sha384'] : [];
  if (signedAt === undefined) {
    const window = Object.values(WINDOWS[validity]).map((days) => currentPeriod() * PERIOD + days * DAY);
    return sign(zone.text, window, digestFlags);
  }
  const from = signedAt + (validity === 'future' ? WINDOWS.future.inception * DAY : 0);
  const lasting = (seconds: number) => [from - LIFETIMES.before, from + seconds];
  const signed = sign(zone.text, lasting(LIFETIMES.others), digestFlags);
  // ldns gives all signatures one lifetime, so the keys' are made apart. A ZONEMD record would not survive that.
  if (!isRoot || zonemd) return signed;
  const apex = sign(zone.text.match(APEX_KEYS)?.join('') ?? '', lasting(LIFETIMES.keys));
  const [whole, keys] = await Promise.all([signed, apex]);
  return whole.replace(KEY_SIGNATURES, () => KEY_SIGNATURES.exec(keys)?.[0] ?? '');
}
