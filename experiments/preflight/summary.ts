import type { Summary } from '../../analysis/analyzer.ts';
import { fileDetails, isFromFile } from '../../analysis/expectations/observe.ts';
import { cutShort } from '../../analysis/report/notes.ts';
import type { Run } from '../../analysis/results/row.ts';
import { describeConfidence } from '../../analysis/summary/wording.ts';
import { nameValues } from '../../analysis/tables/cube.ts';
import { groupRepeats } from '../../analysis/tables/pool.ts';
import type { VerdictLine } from '../../analysis/tables/table.ts';
import { spellDate } from '../../analysis/trace/lab-time.ts';
import { groupsOf, unique } from '../../common/collections.ts';
import { count, withCommas } from '../../common/count.ts';
import type { ZoneFacts } from './facts.ts';

const ZONEMD: Record<ZoneFacts['zonemd'], string> = {
  absent: 'The zone has no ZONEMD record.',
  verifies: 'Its ZONEMD digest matches the zone.',
  differs: 'Its ZONEMD digest does NOT match the zone.',
  unknown: 'Its ZONEMD record is of a kind that ldns cannot check.',
};

function describeCheck(variant: string, facts?: ZoneFacts): string {
  const { tlds = 0, asked = 0 } = facts ?? {};
  const some = asked < tlds ? `only ${asked} of the ${withCommas(tlds)} TLDs` : `all ${count(tlds, 'TLD')}`;
  const checks: Record<string, string> = {
    previous: "the previous zone's NS set and keys, to fill the caches",
    priming: "the root's NS set",
    keys: "the root's DNSKEY set",
    denial: 'a TLD that does not exist',
    delegations: `the DS, or its absence, of ${facts ? some : 'the TLDs'}`,
  };
  return checks[variant] ?? '';
}

function judgeCheck(runs: Run[], all: Run[], facts?: ZoneFacts): VerdictLine {
  const subject = String(runs[0]?.row.variant);
  const failed = runs.filter(({ row }) => row.result === 'fail');
  const details = groupsOf(failed, ({ row }) => [
    row.failedRecords,
    Object.keys(row.rcodes ?? {}).sort(),
  ]).map((same) => {
    const [{ row }] = same;
    const codes = Object.keys(row.rcodes ?? {}).filter(
      (code) => code !== 'NOERROR' || row.answered === row.asked,
    );
    const got = codes
      .map((code) => ({ NONE: 'no response', NOERROR: 'no AD flag' })[code] ?? code)
      .join(' or ');
    return `${nameValues('resolver', same, all)}: ${got} for ${cutShort(row.failedRecords as string[], 5).join(', ')}`;
  });
  const what = describeCheck(subject, facts);
  const untested = runs.filter(({ row }) => row.result === 'observed');
  if (untested[0]) details.push(`${nameValues('resolver', untested, all)}: ${untested[0].row.reason}`);
  if (untested.length === runs.length) return { subject, grade: 'neutral', verdict: 'not tested', details };
  if (failed.length === 0) return { subject, grade: 'good', verdict: `validated ${what}`, details };
  return {
    subject,
    grade: 'bad',
    verdict: `failed to validate ${what.replace(' of all ', ' for some of the ')}`,
    details: cutShort(details, 4),
  };
}

function describeSizes(runs: Run[]): string[] {
  const sizes = Object.entries({ priming: 'priming', keys: 'DNSKEY', denial: 'NXDOMAIN' }).flatMap(
    ([variant, name]) => {
      const bytes = runs.flatMap(({ row }) =>
        row.variant === variant && row.answerBytes ? Number(row.answerBytes) : [],
      );
      const ends = unique([Math.min(...bytes), Math.max(...bytes)]);
      return bytes.length > 0 ? `${name} ${ends.map(withCommas).join(' to ')}` : [];
    },
  );
  return sizes.length > 0 ? [`The root's answers had these sizes, in bytes: ${sizes.join(', ')}.`] : [];
}

function describeZone({ at, firstExpiry, zonemd, anchorTags, previous }: ZoneFacts): string[] {
  const days = ((firstExpiry.time - at) / 86_400).toFixed(1);
  const gap = previous?.age
    ? `, ${(previous.age / 86_400).toFixed(1)} days earlier, when its signatures were last valid`
    : '';
  return [
    firstExpiry.time > at &&
      `The first signature expires in ${days} days, on ${spellDate(firstExpiry.time)} UTC (${firstExpiry.covers}).`,
    ZONEMD[zonemd],
    `The resolvers trusted ${count(anchorTags.length, 'key')}: ${anchorTags.join(', ')}.`,
    previous !== undefined &&
      `The denial and the delegations met caches that were filled from serial ${previous.serial}${gap}.`,
  ].filter((sentence) => sentence !== false);
}

/** Sums up the zone that was tested last, if a folder holds several. */
export function summarize(given: Run[]): Summary {
  const newest = given.reduce((a, b) => (b.cell.finished > a.cell.finished ? b : a));
  const all = given.filter(({ row }) => row.rootZone === newest.row.rootZone);
  const runs = all.filter(({ row }) => row.status === 'ok');
  const facts = isFromFile(newest.cell) ? (fileDetails(newest.cell).variables as ZoneFacts) : undefined;
  const failed = runs.filter(({ row }) => row.result === 'fail');
  const tested = unique(runs.map(({ place }) => place.resolver)).length;
  const lines = groupsOf(runs, ({ row }) => [row.variant]).map((same) => judgeCheck(same, all, facts));
  const answer =
    failed.length > 0
      ? `No: it fails for ${nameValues('resolver', failed, all)}.`
      : runs.length < all.length
        ? `The lab failed for some resolvers. It validates for the other ${tested}.`
        : `Yes: ${tested > 1 ? `${tested > 2 ? `all ${tested}` : 'both'} resolvers` : newest.place.resolver} validated every answer.`;
  const doubts = [...(facts?.faults ?? []), ...(facts?.zonemd === 'differs' ? [ZONEMD.differs] : [])];
  return {
    title: `Do resolvers accept ${facts ? `root zone ${facts.serial} on ${spellDate(facts.at)} UTC` : 'the zone'}, as it is signed?`,
    answer: [answer, ...doubts].join(' '),
    body: [
      { kind: 'verdicts', title: '', columns: [], lines },
      {
        kind: 'list',
        items: [...describeSizes(runs), ...(facts ? describeZone(facts) : [])].filter(
          (one) => !doubts.includes(one),
        ),
      },
    ],
    notes: [
      describeConfidence(
        groupRepeats(runs).map(({ length }) => length),
        'run',
      ),
      ...(all.length < given.length
        ? ['The folder also holds runs of other zones, which `--full` shows.']
        : []),
    ],
  };
}
