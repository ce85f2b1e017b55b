import { stepAnalyzer } from '../../analysis/expectations/analyzer.ts';

/** `rootlab explain FILE` makes these cases, so no file could run one of their rows again. */
export const analyzer = { ...stepAnalyzer(), command: null };
