import { isAtOrUnder } from '../../common/dns-names.ts';
import { coveredType, isAddress, type ZoneRecord } from '../records.ts';
import type { Entry } from './entries.ts';

/** A loss is a sign that part of a zone is missing. If it is not `sure`, the zone is read with a warning. */
export interface Loss {
  sign: string;
  sure: boolean;
}

const sure = (sign: string): Loss => ({ sign, sure: true });
const unsure = (sign: string): Loss => ({ sign, sure: false });

const TRANSFER_START = /^; <<>> DiG .*\baxfr\b.*|^;; AXFR for .*/im;
const TRANSFER_FAILED =
  /^; Transfer failed|^;; (communications error|connection timed out|no servers could be reached|ERROR:)/im;

/** Judges by what dig or kdig printed. A whole transfer ends with its SOA again, unless dig hides it. */
export function lossInTransfer(text: string, records: Entry[]): Loss | undefined {
  const last = records.at(-1);
  const soas = records.filter(({ type }) => type === 'SOA').length;
  if (soas > 1 && last?.type === 'SOA') return undefined;
  const after = last ? text.split('\n').slice(last.line).join('\n') : text;
  if (TRANSFER_FAILED.test(after)) return sure('the transfer failed before its end');
  const command = TRANSFER_START.exec(text)?.[0];
  // Records may have been added after a whole transfer.
  if (!command || soas > 1) return undefined;
  const sent = Number(/^;; XFR size: (\d+) records/m.exec(text)?.[1]);
  if (sent <= records.length + 1) return undefined;
  if (sent) return sure(`the transfer had ${sent} records, but the file has ${records.length}`);
  return / \+ones/.test(command) && / \+no(stat|all)/.test(command) && last
    ? unsure('with +onesoa and without its statistics, dig does not show where a transfer ends')
    : sure('the transfer failed or stopped early, as its closing SOA is missing');
}

/** Judges by a last line with no end, whose last word may be only the start of one. */
export function lossInLastLine(records: Entry[]): Loss | undefined {
  const last = records.at(-1);
  const word = last?.words.at(-1) ?? '';
  if (!last?.text.endsWith(word) || /[."]$/.test(word) || last.type === 'SOA') return undefined;
  const others = records.filter((record) => record !== last && record.type === 'NS');
  return last.type === 'NS' && others.length > 0 && others.every(({ words }) => words.at(-1)?.endsWith('.'))
    ? sure(`line ${last.line} stops before the dot that ends each other name server's name`)
    : unsure(`line ${last.line}, its last, has no line end`);
}

const nextName = ({ data }: ZoneRecord) => data.split(' ')[0] ?? '';

/** The last name of a chain is followed only by its NSEC record's signature, and by its glue. */
function lossAfterChain(records: ZoneRecord[], chain: ZoneRecord[], last: string): Loss | undefined {
  const signed = records.filter((record) => record.type === 'RRSIG' && coveredType(record) === 'NSEC');
  if (signed.length > 0 && signed.length === chain.length - 1 && !signed.some(({ name }) => name === last))
    return sure(`its last NSEC record, at "${last}", has no signature`);
  const addressed = new Set(records.filter(isAddress).map(({ name }) => name));
  const needGlue = records.filter(
    ({ name, type, data }) => type === 'NS' && name !== '.' && isAtOrUnder(data, name),
  );
  const lacking = needGlue.filter(({ data }) => !addressed.has(data));
  if (!lacking[0] || lacking.some(({ name }) => name !== last)) return undefined;
  return {
    sign: `its last delegation has no glue for "${lacking[0].data}"`,
    sure: needGlue.some(({ name }) => name !== last),
  };
}

function lossInNsec3(chain: ZoneRecord[]): Loss | undefined {
  const hashes = new Set(chain.map(({ name }) => name.split('.')[0]));
  const closes = chain.every(({ data }) => hashes.has(data.split(/ +/)[4]?.toLowerCase()));
  return closes ? undefined : sure('its NSEC3 chain does not close');
}

/** Judges by the chain of NSEC or NSEC3 records, which in a signed zone leads through every name and back to the apex. */
export function lossInChain(records: ZoneRecord[]): Loss | undefined {
  const ofType = (wanted: string) => records.filter(({ type }) => type === wanted);
  const apex = ofType('SOA')[0]?.name;
  const [chain, hashed] = [ofType('NSEC'), ofType('NSEC3')];
  if (hashed.length > 0) return lossInNsec3(hashed);
  if (chain.length === 0) {
    const isSigned = ofType('RRSIG').some((record) => coveredType(record) === 'SOA');
    const isBare = records.every(({ name }) => name === apex);
    return isSigned && isBare ? sure('it is signed, but ends before its first NSEC record') : undefined;
  }
  const linked = new Set(chain.map(({ name }) => name));
  const gaps = chain.map(nextName).filter((name) => !linked.has(name));
  const last = chain.find((record) => nextName(record) === apex)?.name;
  if (last === undefined) {
    // If most delegations lack an NSEC record, it is rather the chain that was taken out of a whole zone.
    const unlinked = new Set(ofType('NS').flatMap(({ name }) => (linked.has(name) ? [] : [name])));
    return {
      sign: `its NSEC chain does not close, but breaks off before "${gaps.at(-1) ?? apex}"`,
      sure: unlinked.size <= chain.length,
    };
  }
  if (gaps.length === 0) return lossAfterChain(records, chain, last);
  return unsure(`its NSEC chain skips names that it should hold, such as "${gaps[0]}"`);
}
