// Serves one zone file over HTTPS, and notes each download: zone-download.mjs CONFIG

import { appendFileSync, readFileSync } from 'node:fs';
import { createServer } from 'node:https';

export interface DownloadConfig {
  address: string;
  /** This is the path of the URL. */
  path: string;
  /** It is read anew for each download. */
  file: string;
  /** This file gets a line for each download: the client's address, the zone's serial and its bytes. */
  record: string;
  key: string;
  cert: string;
}

const config: DownloadConfig = JSON.parse(readFileSync(process.argv[2] ?? '', 'utf8'));

createServer({ key: config.key, cert: config.cert }, (request, response) => {
  if (request.url !== config.path) return void response.writeHead(404).end();
  const zone = readFileSync(config.file);
  const serial = /\tSOA\t\S+ \S+ (\d+)/.exec(zone.toString('latin1'))?.[1];
  if (request.method === 'GET')
    appendFileSync(config.record, `${request.socket.remoteAddress} ${serial} ${zone.length}\n`);
  response.writeHead(200, { 'content-type': 'text/plain', 'content-length': zone.length }).end(zone);
}).listen(443, config.address, () => appendFileSync(config.record, ''));
