// VS Code calls run() inside the extension host. scripts/test-extension-host.mjs starts it.

exports.run = async function run() {
  const { files, grep } = JSON.parse(process.env.GLOSS_TEST_PLAN);
  const { default: Mocha } = await import('mocha');
  const mocha = new Mocha({
    reporter: require('../support/reporter.cjs'),
    timeout: 60_000,
    slow: 2000,
    forbidOnly: Boolean(process.env.CI),
    grep,
  });
  for (const file of files) mocha.addFile(file);
  await mocha.loadFilesAsync();
  const failures = await new Promise((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} of the extension host's tests failed.`);
};
