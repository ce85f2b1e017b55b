// `node remover.js CONFIG.json`. It is bundled alone and copied to lab hosts, where Node.js may be as old as 18.
import { readFileSync } from 'node:fs';
import { serveRemover } from './check-repeat-remover.ts';

async function main(): Promise<void> {
  const path = process.argv[2];
  if (!path) throw new Error('usage: node remover.js CONFIG.json');
  await serveRemover(JSON.parse(readFileSync(path, 'utf8')));
}

main().catch((error: Error) => {
  console.error(`remover: ${error.message}`);
  process.exit(1);
});
