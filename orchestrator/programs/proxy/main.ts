// `node proxy.mjs CONFIG.json` stands in front of real servers, and changes their responses by rules.
import { readFileSync } from 'node:fs';
import { serve } from './serve.ts';

await serve(JSON.parse(readFileSync(process.argv[2] ?? '', 'utf8')));
