import { roundTo } from '../../common/count.ts';
import { isoDate } from '../../common/date.ts';
import { InputError } from '../../common/input-error.ts';
import { BUCKET, type Day, LAST_BUCKET, SECONDS_A_DAY, type ServiceTraffic } from './traffic.ts';

export const SPECS = ['v5', 'v2'] as const;
export type Spec = (typeof SPECS)[number];

/** This starts the comment that marks a file as measured in the lab. */
export const LAB_MARK = '# From the rootlab testbed, not from production.';

export interface Heading {
  /** The service has a name such as `a.root-servers.net`. */
  service: string;
  spec: Spec;
  /** This says what the lab measured. It becomes a comment, so that nobody takes the file for an operator's. */
  lab?: string;
}

export interface MetricFile {
  /** The standard's layout is `<year>/<month>/<metric>/<short service>-<date>-<metric>.yaml`. */
  path: string;
  text: string;
}

export interface Statistics {
  files: MetricFile[];
  /** The summary has a line for each day or scheme. */
  summary: string[];
  notes: string[];
}

export const CAVEAT = {
  standIn: 'Set-ups that are not public have arbitrary stand-ins.',
  confidential: 'Not for publication: it shows which letter a confidential set-up serves.',
};

export const serviceOf = (letter: string): string => `${letter}.root-servers.net`;

type Entry = [key: string | number, value: string | number];
const TRANSPORTS = ['udp', 'tcp'] as const;
const FAMILIES = ['ipv4', 'ipv6'] as const;
/** The standard's keys have these names for each direction. */
const DIRECTIONS = [
  { direction: 'queries', volume: 'queries-received', sizes: 'request-sizes' },
  { direction: 'responses', volume: 'responses-sent', sizes: 'response-sizes' },
] as const;

// Every key and value is a number or a checked word, so the layout that operators publish can be
// written to the character.
const mapping = (key: string, entries: Entry[]) =>
  entries.length > 0 ? [`${key}:`, ...entries.map(([name, value]) => `  ${name}: ${value}`)] : [`${key}: {}`];

function bucketName(index: number, last: number): string {
  const from = index * BUCKET;
  return from === last ? `${from}-` : `${from}-${from + BUCKET - 1}`;
}

const TRAFFIC_METRICS: Record<string, (day: Day, spec: Spec) => string[]> = {
  'traffic-volume': (day) =>
    DIRECTIONS.flatMap(({ direction, volume }) =>
      TRANSPORTS.flatMap((transport) =>
        FAMILIES.map(
          (family) => `dns-${transport}-${volume}-${family}: ${day[direction][transport][family]}`,
        ),
      ),
    ),
  'traffic-sizes': (day) =>
    TRANSPORTS.flatMap((transport) =>
      DIRECTIONS.flatMap(({ direction, sizes }) => {
        const entry = (count: number, index: number): Entry[] => [
          [bucketName(index, LAST_BUCKET[direction]), count],
        ];
        return mapping(`${transport}-${sizes}`, day[direction][transport].sizes.flatMap(entry));
      }),
    ),
  'rcode-volume': ({ rcodes }, spec) => {
    const sorted = [...rcodes].sort(([a], [b]) => a - b);
    return spec === 'v2' ? mapping('rcodes', sorted) : sorted.map(([rcode, count]) => `'${rcode}': ${count}`);
  },
  'unique-sources': ({ sources }) => [
    `num-sources-ipv4: ${sources.ipv4.size}`,
    `num-sources-ipv6: ${sources.ipv6.size}`,
    `num-sources-ipv6-aggregate: ${sources.aggregates.size}`,
  ],
};

/** Gives the service's name as the files spell it. It becomes part of file names, so it must be a host name. */
export function parseService(text: string): string {
  const service = text.toLowerCase().replace(/\.$/, '');
  if (service.length <= 200 && /^[a-z0-9][a-z0-9-]*(\.[a-z0-9-]+)+$/.test(service)) return service;
  throw new InputError(
    `--service needs a host name such as a.root-servers.net, not ${JSON.stringify(text)}.`,
  );
}

/** Zone-size is published by the root zone maintainer, as `root-servers.net`. */
function shortService(service: string): string {
  return service === 'root-servers.net' ? 'rzm' : service.replace(/\.root-servers\.net$/, '-root');
}

function metricFile(
  { service, spec, lab }: Heading,
  time: number,
  metric: string,
  body: string[],
): MetricFile {
  const date = isoDate(time);
  const [year, month, day] = date.split('-');
  const head = [
    '---',
    lab !== undefined && `${LAB_MARK} ${lab.replace(/[^ -~]/g, '?')}`,
    spec === 'v5' && 'version: rssac002v5',
    `service: ${service}`,
    `start-period: '${date}T00:00:00Z'`,
    spec === 'v2' && `end-period: '${date}T23:59:59Z'`,
    `metric: ${metric}`,
  ];
  return {
    path: `${year}/${month}/${metric}/${shortService(service)}-${year}${month}${day}-${metric}.yaml`,
    text: `${[...head.filter(Boolean), ...body].join('\n')}\n`,
  };
}

/** Gives the four traffic metrics for each day. */
export function trafficFiles(heading: Heading, { days }: ServiceTraffic): MetricFile[] {
  return [...days]
    .sort(([a], [b]) => a - b)
    .flatMap(([number, day]) =>
      Object.entries(TRAFFIC_METRICS).map(([metric, body]) =>
        metricFile(heading, number * SECONDS_A_DAY, metric, body(day, heading.spec)),
      ),
    );
}

/** `time` is any second of the day. `bytes` counts the AXFR's messages without their length prefixes. */
export const zoneSizeFile = (heading: Heading, time: number, serial: number, bytes: number): MetricFile =>
  metricFile(heading, time, 'zone-size', mapping('size', [[serial, bytes]]));

/** `seconds` runs from the NOTIFY until the serial is served. */
export const loadTimeFile = (heading: Heading, time: number, serial: number, seconds: number): MetricFile =>
  metricFile(heading, time, 'load-time', mapping('time', [[serial, roundTo(seconds, 3)]]));
