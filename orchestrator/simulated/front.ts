// `node front.mjs CONFIG.json`: makes real servers answer priming queries as simulated ones would.
import { readFileSync } from 'node:fs';
import { serve } from './serve.ts';

await serve(JSON.parse(readFileSync(process.argv[2] ?? '', 'utf8')));
