export const offerTitles = {
  runHeld: 'Run it',
  runDependencies: 'Run what it depends on',
} as const;
