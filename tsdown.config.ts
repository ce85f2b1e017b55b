import { defineConfig } from 'tsdown';

export default defineConfig([
  { entry: { cli: 'orchestrator/cli/main.ts' }, fixedExtension: false, dts: false, logLevel: 'warn' },
]);
