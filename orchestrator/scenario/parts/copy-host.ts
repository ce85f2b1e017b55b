import type { CopyDetails } from '../../../analysis/expectations/details.ts';
import type { AddressPair } from '../../../common/address-pair.ts';
import { quote } from '../../../common/shell-quote.ts';
import { labAddresses } from '../../../zones/addresses.ts';
import type { ZoneSet } from '../../../zones/build.ts';
import { GATEWAY } from '../../lab/lab.ts';
import { LAB_DIR } from '../../paths.ts';
import { type Action, runScript } from '../../runner/actions/action.ts';
import { daemonDir, type Scenario, type ServerDaemon } from '../../runner/scenario.ts';
import type { RunLog } from '../../runner/session.ts';
import type { Build } from '../../software/build.ts';
import type { CopySource } from '../../software/drivers/driver.ts';
import { resolverDriver } from '../../software/drivers/index.ts';
import type { Cell } from '../../study/plan.ts';
import type { DownloadConfig } from '../programs/zone-download.ts';
import { labCertificate } from './certificate.ts';
import { addFile, addServer, ensureHost, HELPER_HOST, type Zone } from './compose.ts';
import { ownProgram } from './own-program.ts';

export const COPY_ADDRESSES = labAddresses(35);
const [NAME, WEB_NAME, FILE_NAME, URL_PATH] = ['copies', 'copies-https', 'copy/root.zone', '/root.zone'];
const RECORD = `${daemonDir(WEB_NAME)}/downloads`;

/** Nothing listens here, so the host itself refuses what is sent there. */
const CLOSED_PORT = 9;

const copyServer = ({ servers }: Scenario) => servers.find(({ name }) => name === NAME) as ServerDaemon;

const asCopy = (text: string): Zone => ({ origin: '.', fileName: FILE_NAME, text });

const DOWNLOADS = 'downloads';

/** Only the web server can tell what went over HTTPS, so its record goes into `cell.json`. */
export const downloadsIn = ({ outputs }: RunLog): CopyDetails['downloads'] =>
  [...(outputs[DOWNLOADS] ?? '').matchAll(/^(\S+) (\d+) (\d+)$/gm)].map(([, client = '', serial, bytes]) => ({
    client,
    serial: Number(serial),
    bytes: Number(bytes),
  }));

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
  const { key, cert } = labCertificate(COPY_ADDRESSES[0]);
  const file = `${LAB_DIR}/zones/${FILE_NAME}`;
  const config: DownloadConfig = { address: own[4], path: URL_PATH, file, record: RECORD, key, cert };
  const program = ownProgram(scenario, 'zone-download', WEB_NAME, config);
  scenario.servers.push({ ...program, name: WEB_NAME, host: host.name, serves: [] });
  scenario.gateway.routes.push({ addresses: COPY_ADDRESSES, targets: [own] });

  const features = Object.fromEntries(
    keepers.map((build) => [build.id, resolverDriver(build).localRoot(build) ?? null]),
  );
  const copies: CopyDetails = {
    addresses: COPY_ADDRESSES,
    features,
    serials: [Number(/\tSOA\t\S+ \S+ (\d+)/.exec(text)?.[1])],
    downloads: [],
  };
  scenario.record.others[NAME] = COPY_ADDRESSES;
  scenario.record.details = { ...scenario.record.details, copies };
  scenario.beforeResolvers.push({
    ...{ kind: 'await', host: HELPER_HOST, condition: `[ -e ${quote(RECORD)} ]`, pause: 0.05 },
    failure: `${WEB_NAME} never listened.`,
  });
  scenario.untimedActions.push({ ...runScript(HELPER_HOST, `cat ${quote(RECORD)}`), output: DOWNLOADS });
  const [address] = COPY_ADDRESSES;
  return {
    address,
    url: `https://${address}${URL_PATH}`,
    certificateFile: addFile(scenario, 'copy.pem', cert),
  };
}

const serialsOf = ({ record }: Scenario) => (record.details as { copies: CopyDetails }).copies.serials;

export const serialOnOffer = (scenario: Scenario): number => serialsOf(scenario).at(-1) ?? 0;

/** Gives the action that puts this zone on offer. */
export function offerCopy(scenario: Scenario, text: string, serial: number): Action {
  const round = serialsOf(scenario).push(serial);
  return { kind: 'reload', round, servers: [NAME], zones: [asCopy(text)] };
}

/** Has the copy host refuse every packet, or take them again. The rules come before those that route its addresses. */
export function setCopyHostOpen(scenario: Scenario, open: boolean): Action {
  const own = copyServer(scenario).serves[0]?.address as AddressPair;
  const refusals = [
    `ip daddr ${COPY_ADDRESSES[0]} meta l4proto { tcp, udp } dnat ip to ${own[4]}:${CLOSED_PORT}`,
    `ip6 daddr ${COPY_ADDRESSES[1]} meta l4proto { tcp, udp } dnat ip6 to [${own[6]}]:${CLOSED_PORT}`,
  ];
  const table = 'table inet rootlab_copies';
  const chain = ['chain refuse {', 'type nat hook prerouting priority -110;', ...refusals, '}'];
  const rules = [table, `delete ${table}`, ...(open ? [] : [`${table} {`, ...chain, '}']), ''].join('\n');
  scenario.lossy ||= !open;
  return runScript(GATEWAY, 'nft -f -', rules);
}
