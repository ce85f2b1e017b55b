import type { CopyDetails } from '../../../analysis/expectations/copies.ts';
import type { AddressPair } from '../../../common/address-pair.ts';
import { quote } from '../../../common/shell-quote.ts';
import { labAddresses } from '../../../zones/addresses.ts';
import type { ZoneSet } from '../../../zones/build.ts';
import { GATEWAY } from '../../lab/lab.ts';
import { LAB_DIR } from '../../paths.ts';
import { poll } from '../../runner/readiness.ts';
import { daemonDir, type Scenario, type ServerDaemon, type Step } from '../../runner/scenario.ts';
import type { Build } from '../../software/build.ts';
import type { CopySource } from '../../software/drivers/driver.ts';
import { resolverDriver } from '../../software/drivers/index.ts';
import type { Cell } from '../../study/plan.ts';
import type { DownloadConfig } from '../programs/zone-download.ts';
import { reloadZones } from '../reload.ts';
import { labCertificate } from './certificate.ts';
import { addFile, addServer, ensureHost, HELPER_HOST, type Zone } from './compose.ts';
import { ownProgram } from './own-program.ts';

const ADDRESSES = labAddresses(35);
const [NAME, WEB_NAME, FILE_NAME, URL_PATH] = ['copies', 'copies-https', 'copy/root.zone', '/root.zone'];
const RECORD = `${daemonDir(WEB_NAME)}/downloads`;

/** Nothing listens here, so the host itself refuses what is sent there. */
const CLOSED_PORT = 9;

/** The copy host's DNS server, if the scenario has one. */
const copyServer = ({ servers }: Scenario) => servers.find(({ name }) => name === NAME) as ServerDaemon;

const asCopy = (text: string): Zone => ({ origin: '.', fileName: FILE_NAME, text });

/** Only the web server can tell what went over HTTPS, so its record goes into `cell.json`. */
const noteDownloads = (downloads: CopyDetails['downloads']): Step => ({
  spec: 'note the downloads',
  async run(session) {
    const record = await session.run(HELPER_HOST, `cat ${quote(RECORD)}`);
    for (const [, client = '', serial, bytes] of record.matchAll(/^(\S+) (\d+) (\d+)$/gm))
      downloads.push({ client, serial: Number(serial), bytes: Number(bytes) });
  },
});

const awaitWebServer: Step = {
  spec: 'wait for HTTPS',
  async run(session) {
    const late = await session.run(HELPER_HOST, poll(session, `[ -e ${quote(RECORD)} ]`, 0.05));
    if (late.trim()) throw new Error(`${WEB_NAME} never listened.`);
  },
};

/**
 * Adds a server that gives copies of the root zone by AXFR and HTTPS. It is none of the letters, so its copy can
 * be bad while the root stays sound.
 */
export function addCopyHost(
  scenario: Scenario,
  cell: Cell,
  { zones }: ZoneSet,
  keepers: Build[],
): CopySource {
  const [host, text] = [ensureHost(scenario, HELPER_HOST), zones[0]?.text ?? ''];
  const own = addServer(scenario, {
    ...{ name: NAME, host, build: cell.software.helper, primary: { notify: [] } },
    zones: [asCopy(text)],
  });
  const { key, cert } = labCertificate(ADDRESSES[0]);
  const file = `${LAB_DIR}/zones/${FILE_NAME}`;
  const config: DownloadConfig = { address: own[4], path: URL_PATH, file, record: RECORD, key, cert };
  const program = ownProgram(scenario, 'zone-download', WEB_NAME, config);
  scenario.servers.push({ ...program, name: WEB_NAME, host: host.name, serves: [] });
  scenario.gateway.routes.push({ addresses: ADDRESSES, targets: [own] });

  const features = Object.fromEntries(
    keepers.map((build) => [build.id, resolverDriver(build).localRoot(build) ?? null]),
  );
  const copies: CopyDetails = {
    addresses: ADDRESSES,
    features,
    serials: [Number(/\tSOA\t\S+ \S+ (\d+)/.exec(text)?.[1])],
    downloads: [],
  };
  scenario.record.others[NAME] = ADDRESSES;
  scenario.record.details = { ...scenario.record.details, copies };
  scenario.beforeResolvers = [...(scenario.beforeResolvers ?? []), awaitWebServer];
  scenario.untimedSteps = [...(scenario.untimedSteps ?? []), noteDownloads(copies.downloads)];
  const [address] = ADDRESSES;
  return {
    address,
    url: `https://${address}${URL_PATH}`,
    certificateFile: addFile(scenario, 'copy.pem', cert),
  };
}

const serialsOf = ({ record }: Scenario) => (record.details as { copies: CopyDetails }).copies.serials;

export const serialOnOffer = (scenario: Scenario): number => serialsOf(scenario).at(-1) ?? 0;

/** The step that puts this zone on offer. */
export function offerCopy(scenario: Scenario, text: string, serial: number): Step {
  const round = serialsOf(scenario).push(serial);
  // As one of the lab's files, it is part of the cell's identity.
  const file = addFile(scenario, `copy-${round}.zone`, text);
  return {
    spec: { offer: file },
    run: (session) => reloadZones(session, [copyServer(scenario)], [asCopy(text)], round),
  };
}

/** Has the copy host refuse every packet, or take them again. The rules come before those that route its addresses. */
export function setCopyHostOpen(scenario: Scenario, open: boolean): Step {
  const own = copyServer(scenario).serves[0]?.address as AddressPair;
  const refusals = [
    `ip daddr ${ADDRESSES[0]} meta l4proto { tcp, udp } dnat ip to ${own[4]}:${CLOSED_PORT}`,
    `ip6 daddr ${ADDRESSES[1]} meta l4proto { tcp, udp } dnat ip6 to [${own[6]}]:${CLOSED_PORT}`,
  ];
  const table = 'table inet rootlab_copies';
  const chain = ['chain refuse {', 'type nat hook prerouting priority -110;', ...refusals, '}'];
  const rules = [table, `delete ${table}`, ...(open ? [] : [`${table} {`, ...chain, '}']), ''].join('\n');
  scenario.lossy ||= !open;
  return { spec: { rules }, run: async (session) => void (await session.run(GATEWAY, 'nft -f -', rules)) };
}
