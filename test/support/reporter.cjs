const { writeFileSync } = require('node:fs');
const { reporters } = require('mocha');

/** Mocha's spec reporter, which also leaves its counts in the file that GLOSS_TEST_REPORT names. */
module.exports = class CountingReporter extends reporters.Spec {
  constructor(runner, options) {
    super(runner, options);
    const report = process.env.GLOSS_TEST_REPORT;
    runner.once('end', () => {
      const { passes, failures } = runner.stats;
      if (report) writeFileSync(report, JSON.stringify({ passed: passes, failed: failures }));
    });
  }
};
