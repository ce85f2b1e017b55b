// The client runs on the gateway, and sends what the runner asks for. The capture records what comes of its queries.
import { serveCalls } from './calls.ts';

serveCalls(process.stdin, process.stdout);
process.stdin.on('end', () => process.exit());
