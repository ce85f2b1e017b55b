import type { Column } from '../../analysis/analyzer.ts';
import type { Message } from '../../analysis/capture/message.ts';
import { phaseAnalyzer, shareOf } from '../../analysis/timeline/phases.ts';

/** The EDNS size that resolvers and the lab's root servers usually keep to. */
const UDP_LIMIT = 1232;

const KINDS = {
  dnskey: ({ name, type }: Message) => name === '.' && type === 'DNSKEY',
  priming: ({ name, type }: Message) => name === '.' && type === 'NS',
  referral: ({ name, type }: Message) => /(^|\.)tld\.$/.test(name ?? '') && type !== 'DS',
  nxdomain: ({ name }: Message) => name === 'no-such-tld.',
};

type Kind = keyof typeof KINDS;

interface Fields extends Record<`${Kind}Size`, number | null> {
  /** The kinds of answer that came truncated. */
  truncated: string | null;
  tcpShare: number | null;
}

const sizeColumn = (kind: Kind, title: string): Column<Fields> => ({
  title: `${title}, in bytes`,
  grade: (fields) => ((fields[`${kind}Size`] ?? 0) > UDP_LIMIT ? 'doubtful' : 'neutral'),
});

export const analyzer = phaseAnalyzer<Fields>({
  columns: {
    dnskeySize: sizeColumn('dnskey', 'DNSKEY answer'),
    primingSize: sizeColumn('priming', 'priming answer'),
    referralSize: sizeColumn('referral', 'referral'),
    nxdomainSize: sizeColumn('nxdomain', 'NXDOMAIN'),
    truncated: { title: 'truncated answers' },
    tcpShare: { title: '% of root queries over TCP' },
  },
  measure({ toRoot }) {
    const responses = toRoot.flatMap(({ response }) => response ?? []);
    const whole = responses.filter(({ flags }) => !flags.tc);
    const largest = (kind: Kind) =>
      whole.filter(KINDS[kind]).reduce((most, { size }) => Math.max(most, size), 0) || null;
    const cut = responses.filter(({ flags }) => flags.tc);
    const truncated = Object.entries(KINDS).flatMap(([kind, is]) => (cut.some(is) ? kind : []));
    return {
      dnskeySize: largest('dnskey'),
      primingSize: largest('priming'),
      referralSize: largest('referral'),
      nxdomainSize: largest('nxdomain'),
      truncated: truncated.join(' ') || null,
      tcpShare: shareOf(toRoot, ({ query }) => query.transport === 'tcp'),
    };
  },
});
