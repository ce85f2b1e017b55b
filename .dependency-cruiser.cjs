/** A folder may import from the folders after it in this list, and from none before it. */
const FOLDERS = [
  'cli',
  'experiments',
  'orchestrator/bundle',
  'orchestrator/rssac002',
  'orchestrator/sweep',
  'orchestrator/scenario',
  'orchestrator/definition',
  'orchestrator/study',
  'orchestrator/runner',
  'orchestrator/programs',
  'orchestrator/lab',
  'orchestrator/software',
  'orchestrator/host',
  'analysis',
  'zones',
  'common',
];

const forbid = (name, from, to) => ({ name, severity: 'error', from: { path: from }, to });
const under = (folders) => `^(${folders.join('|')})/`;

const ANALYSIS = '^analysis/|^experiments/[^/]+/analyze\\.ts$';

module.exports = {
  forbidden: [
    forbid('no-circles', '', { circular: true }),
    ...FOLDERS.slice(1).map((folder, index) =>
      forbid('folder-order', under([folder]), { path: under(FOLDERS.slice(0, index + 1)) }),
    ),
    // These two rules cover the files of orchestrator/ that are in none of the listed folders.
    forbid('folder-order', '^orchestrator/', { path: under(['cli', 'experiments']) }),
    forbid('folder-order', under(['analysis', 'zones', 'common']), { path: '^orchestrator/' }),
    forbid('analysis-reads-only-results', ANALYSIS, { path: under(['orchestrator', 'zones']) }),
    forbid('analysis-starts-no-process', ANALYSIS, { path: '^child_process$|/execa/', reachable: true }),
  ],
  options: {
    // Imports of types count too.
    tsPreCompilationDeps: true,
    exclude: '\\.(test|fixture)\\.ts$',
    doNotFollow: 'node_modules',
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};
