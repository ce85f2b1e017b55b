import { defineConfig, type UserConfig } from 'tsdown';

/** Each is copied to lab hosts as one file, and Node.js there may be as old as 18. */
const LAB_PROGRAMS = {
  'zone-download': 'orchestrator/scenario/programs/zone-download.ts',
  client: 'orchestrator/programs/client/main.ts',
  proxy: 'orchestrator/programs/proxy/main.ts',
  'root-data-cache': 'experiments/root-cache/programs/cache.ts',
};

const labProgram = ([bundle, source]: [string, string]): UserConfig => ({
  entry: { [bundle]: source },
  deps: { alwaysBundle: [/./], onlyBundle: false },
  // Its text is part of a cell's identity, so it must not name the paths that it was built from.
  inputOptions: { experimental: { attachDebugInfo: 'none' } },
  target: 'node18',
  fixedExtension: false,
  dts: false,
  logLevel: 'warn',
});

export default defineConfig([
  {
    entry: { cli: 'cli/main.ts', api: 'api.ts' },
    fixedExtension: false,
    dts: { entry: 'api.ts' },
    logLevel: 'warn',
  },
  ...Object.entries(LAB_PROGRAMS).map(labProgram),
  {
    // What report.html embeds.
    entry: { page: 'analysis/report/page/main.ts' },
    format: 'iife',
    platform: 'browser',
    target: 'es2023',
    copy: 'analysis/report/page/page.css',
    dts: false,
    logLevel: 'warn',
  },
]);
