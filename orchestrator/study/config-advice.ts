/** Users look for this in many places, so the errors in those places show it. */
export const HOW_TO_ADD_CONFIG =
  'To give a packaged resolver extra config lines, write "define: { builds: { mine: { base: unbound-1.17, config: [LINE] } } }" and "resolvers: [mine]".';
