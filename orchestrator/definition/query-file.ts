// A workload's file is checked once, and its questions are kept in the cache, where the lab's client reads them.

import { appendFileSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readChunks } from '../../analysis/capture/chunks.ts';
import { DNS_PORTS } from '../../analysis/capture/ports.ts';
import { streamCapture } from '../../analysis/capture/read.ts';
import { Tally } from '../../analysis/capture/tally.ts';
import { typeNumber } from '../../analysis/capture/types.ts';
import { decompress } from '../../common/decompress.ts';
import { sha256OfFile } from '../../common/digest.ts';
import { encodeName } from '../../common/dns-names.ts';
import { isFile, remove } from '../../common/files.ts';
import { InputError } from '../../common/input-error.ts';
import { makeOnce } from '../../zones/cache.ts';
import { cachePath, questionsPath } from '../paths.ts';
import { encodeQuestion } from '../programs/dns/message.ts';
import { LIMITS, spellLimit } from './limits.ts';
import { readQueryLines } from './query-lines.ts';
import { isAskable } from './steps/ask.ts';

export interface QueryFile {
  /** This is a hash of the file, and the argument of `questionsPath`. */
  id: string;
  count: number;
  warnings: string[];
}

const MOST_GIGABYTES = 10;
const KEPT_MS = 7 * 86_400_000;
const PCAP_OR_PCAPNG = /^(a1b2|0a0d0d0a|....b2a1)/;

/** A client asks for recursion, and a resolver that asks a server does not. */
async function readClientQueries(path: string, tally: Tally, take: (question: string) => void) {
  await streamCapture(
    path,
    {
      message({ response, opcode, flags, name, type, malformed }) {
        const wire = !response && opcode === 0 && flags.rd && !malformed && name && encodeName(name);
        if (wire && type && isAskable(type)) take(encodeQuestion(wire, typeNumber(type)));
      },
      event() {},
    },
    { decompress, tally },
  );
}

async function isCapture(path: string): Promise<boolean> {
  for await (const chunk of readChunks(path, new Tally(DNS_PORTS), decompress))
    return PCAP_OR_PCAPNG.test(chunk.toString('hex', 0, 4));
  return false;
}

async function convert(path: string, dir: string): Promise<void> {
  let [count, pending] = [0, ''];
  const flush = () => {
    appendFileSync(join(dir, 'questions'), pending, 'latin1');
    pending = '';
  };
  const take = (question: string) => {
    if (++count > LIMITS.workload)
      throw new InputError(`${path} has more than the limit of ${spellLimit('workload')} queries.`);
    pending += String.fromCharCode(question.length >> 8, question.length & 255) + question;
    if (pending.length > 65_536) flush();
  };
  const [tally, fromCapture] = [new Tally(DNS_PORTS), await isCapture(path)];
  if (fromCapture) await readClientQueries(path, tally, take);
  else await readQueryLines(path, readChunks(path, tally, decompress), take);
  flush();
  if (count === 0)
    throw new InputError(
      `${path} holds no ${fromCapture ? 'client query, that is, none to port 53 with the RD flag' : 'query'}.`,
    );
  writeFileSync(join(dir, 'facts.json'), JSON.stringify({ count, warnings: tally.warnings() }));
}

/** The questions may be private, and they may be many. So those that have not been used for a week are removed. */
async function removeUnused(): Promise<void> {
  for (const path of readdirSync(cachePath('workloads')).map((name) => cachePath('workloads', name)))
    if (Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) > KEPT_MS)
      await remove(path);
}

/** Reads a dnsperf query file or a capture, either of which may be compressed. */
export async function readQueryFile(path: string): Promise<QueryFile> {
  if (!isFile(path)) throw new InputError(`Cannot read ${path}: there is no such file.`);
  if (statSync(path).size > MOST_GIGABYTES * 1e9)
    throw new InputError(`${path} is larger than the limit of ${MOST_GIGABYTES} GB.`);
  const id = await sha256OfFile(path).catch(({ code }: NodeJS.ErrnoException) => {
    throw new InputError(`Cannot read ${path}: ${code === 'EACCES' ? 'permission is denied' : code}.`);
  });
  const dir = join(questionsPath(id), '..');
  await makeOnce(dir, (draft) => convert(path, draft));
  utimesSync(dir, new Date(), new Date());
  await removeUnused();
  return { id, ...JSON.parse(readFileSync(join(dir, 'facts.json'), 'utf8')) };
}
