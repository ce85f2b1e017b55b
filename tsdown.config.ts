import { defineConfig, type UserConfig } from 'tsdown';

/** A program that is copied to lab hosts as one file. */
const labProgram = (entry: Record<string, string>): UserConfig => ({
  entry,
  deps: { alwaysBundle: [/./], onlyBundle: false },
  // It must run both here, as an ES module, and alone on a lab host, where Node.js takes it for CommonJS.
  format: 'cjs',
  outputOptions: {
    banner:
      "import('node:module').then(({ createRequire }) => { const require = createRequire(process.execPath);",
    footer: '});',
  },
  outExtensions: () => ({ js: '.js' }),
  target: 'node18',
  checks: { legacyCjs: false },
  dts: false,
  logLevel: 'warn',
});

export default defineConfig([
  {
    entry: { cli: 'orchestrator/cli/main.ts', api: 'orchestrator/api.ts' },
    fixedExtension: false,
    dts: { entry: 'orchestrator/api.ts' },
    logLevel: 'warn',
  },
  labProgram({ front: 'orchestrator/simulated/front.ts' }),
  labProgram({ remover: 'orchestrator/experiments/check-repeat-main.ts' }),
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
  // The root-cache experiment copies each of these to a lab host, alone.
  ...Object.entries({ 'root-data-cache': 'cache', 'root-distance': 'distance' }).map(([bundle, source]) => ({
    entry: { [bundle]: `orchestrator/experiments/root-cache-programs/${source}.ts` },
    deps: { alwaysBundle: ['dns-packet'], onlyBundle: false as const },
    target: 'node18',
    fixedExtension: false,
    dts: false,
    logLevel: 'warn' as const,
  })),
]);
